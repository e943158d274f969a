namespace SparkMl.AspNetCore;

/// <summary>The JSON in which an output is answered. The answers and their schema both follow it.</summary>
internal enum AnswerShape
{
    Number,
    Integer,
    Boolean,
    Text,

    /// <summary>A date, a time or a timestamp, as text in ISO 8601.</summary>
    Moment,

    /// <summary>An array of text.</summary>
    Tokens,

    /// <summary>An object with a number for each class.</summary>
    ByClass,

    /// <summary>An array of numbers.</summary>
    Dense,

    /// <summary>An object with the indices and the values of the numbers other than 0.</summary>
    Sparse,
}

using System.Diagnostics.CodeAnalysis;

namespace SparkMl.Authoring;

/// <summary>How a numeric column is stored, from the narrowest to the widest values. It may decide speed, but never a result.</summary>
[Experimental(Experiments.LowLevel)]
public enum Storage
{
    /// <summary>Whole numbers from 0 to 255.</summary>
    Bytes,

    /// <summary>Numbers that single precision holds exactly.</summary>
    Floats,

    /// <summary>Any numbers.</summary>
    Doubles,

    /// <summary>Compressed sparse rows of doubles.</summary>
    Sparse,
}

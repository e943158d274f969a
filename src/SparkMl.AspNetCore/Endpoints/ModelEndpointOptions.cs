namespace SparkMl.AspNetCore;

/// <summary>What a request for predictions may hold.</summary>
public sealed record ModelEndpointOptions
{
    /// <summary>The largest body that is taken unless another limit is set: 4 MB.</summary>
    public const int DefaultMaxRequestBytes = 4 << 20;

    /// <summary>The most rows that are taken unless another limit is set.</summary>
    public const int DefaultMaxRows = 10_000;

    /// <summary>A larger body is answered with 413. The web server's own limit holds too.</summary>
    public int MaxRequestBytes
    {
        get;
        init => field = Positive(value, nameof(MaxRequestBytes));
    } = DefaultMaxRequestBytes;

    /// <summary>A longer array of rows is answered with 413.</summary>
    public int MaxRows
    {
        get;
        init => field = Positive(value, nameof(MaxRows));
    } = DefaultMaxRows;

    /// <summary>Whether a row may leave out the inputs that are missing. It may then hold no field that the model does not know.</summary>
    /// <remarks>By default a row must have every input, and other fields are ignored. Either way a misspelled name is refused.</remarks>
    public bool AllowAbsent { get; init; }

    private static int Positive(int value, string name) =>
        value > 0 ? value : throw new ParameterException($"{name} must be at least 1, not {Display.Count(value)}.");
}

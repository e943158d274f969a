namespace SparkMl.MLNet;

/// <summary>The values of the row that a cursor or a mapper is on. A row that a stage skipped has only missing ones.</summary>
internal interface IRowCells
{
    /// <summary>The columns, whose positions the other members take.</summary>
    Schema Schema { get; }

    double GetNumber(int column);

    long? GetWhole(int column);

    string? GetText(int column);

    IReadOnlyList<string?>? GetTokens(int column);

    /// <summary>Whether a vector is better read by <see cref="GetNonZeros" />.</summary>
    bool IsSparse(int column);

    ReadOnlySpan<double> GetVector(int column);

    SparseRow GetNonZeros(int column);
}

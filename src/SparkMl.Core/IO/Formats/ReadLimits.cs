namespace SparkMl.Authoring;

/// <summary>Sizes far above real use, beyond which a file is refused before it can exhaust memory.</summary>
public static class ReadLimits
{
    /// <summary>The columns of a table.</summary>
    public const int Columns = 100_000;

    /// <summary>The characters of a cell.</summary>
    public const int CellCharacters = 1_000_000;

    /// <summary>The bytes of a row of text.</summary>
    public const int RowBytes = 8_000_000;

    /// <summary>The length of a vector that is stored in full.</summary>
    public const int DenseVectorLength = 1 << 22;

    /// <summary>The length of any vector.</summary>
    public const int SparseVectorLength = Persistence.DataState.LongestVector;
}

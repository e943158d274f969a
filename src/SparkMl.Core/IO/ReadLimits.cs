namespace SparkMl.IO;

/// <summary>Sizes far above real use, beyond which a file is refused before it can exhaust memory.</summary>
internal static class ReadLimits
{
    public const int Columns = 100_000;

    public const int CellCharacters = 1_000_000;

    public const int RowBytes = 8_000_000;

    public const int DenseVectorLength = 1 << 22;

    public const int SparseVectorLength = 1 << 26;
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A feature with more categories than bins.</summary>
/// <param name="Position">Where it stands in the vector.</param>
/// <param name="Categories">How many of them are told apart. All other values, missing ones too, form one more group.</param>
internal sealed record WideFeature(int Position, int Categories)
{
    public const int MostCategories = 100_000;

    /// <summary>The rows are dealt into so many folds, and each learns about its category from the others.</summary>
    public const int Folds = 10;

    /// <summary>A group has a cell for each fold, and after them one for the rows that are in none.</summary>
    public const int CellsPerGroup = Folds + 1;

    public int Groups => Categories + 1;

    public int Cells => Groups * CellsPerGroup;

    public static WideFeature[] AllIn(Field vector, Binner bins) =>
    [
        .. Enumerable.Range(0, bins.Features.Length)
            .Where(feature => bins.HasCategories[feature])
            .Select(bins.PositionOf)
            .Select(position => new WideFeature(position, Math.Min(vector.SlotAt(position).Categories!.Count, MostCategories)))
            .Where(feature => feature.Categories > FeatureBins.MaxBins),
    ];

    /// <summary>Each row's fold. It follows from the row of the source, so that a bootstrap's copies tell nothing of each other.</summary>
    [MethodImpl(Simd.Hot)]
    public static byte[] FoldsOf(Partition rows, long seed)
    {
        long dealing = RowRandom.Derive(seed, -11);
        var folds = new byte[rows.RowCount];
        for (int row = 0; row < folds.Length; row++)
        {
            folds[row] = (byte)(RowRandom.Bits(dealing, rows.SourceRow(row)) % Folds);
        }

        return folds;
    }

    /// <summary>Each row's cell.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] CellsOf(NumericColumn vectors, byte[] folds)
    {
        var cells = new int[folds.Length];
        for (int row = 0; row < cells.Length; row++)
        {
            double value = vectors[row, Position];
            int group = CategoryList.IsIndex(value, Categories) ? (int)value : Categories;
            cells[row] = (group * CellsPerGroup) + folds[row];
        }

        return cells;
    }
}

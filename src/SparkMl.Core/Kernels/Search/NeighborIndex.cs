using System.Diagnostics.CodeAnalysis;

namespace SparkMl.Kernels;

/// <summary>Exact nearest-neighbour search over a fixed set of rows. Immutable and thread-safe.</summary>
/// <remarks>
/// It returns what measuring every row with <see cref="Distance.Measure" /> would: the same rows and distances, with ties going
/// to the lower row. It rules most rows out in low precision, by bounds with a proven margin; sparse rows that are nearly all zeros it
/// lists by position instead. A selection of your own is given every row, and so is a distance that offers no bounds.
/// </remarks>
public sealed class NeighborIndex
{
    /// <summary>The largest magnitude of a value. Beyond it, squares overflow.</summary>
    public const double MaxMagnitude = 1e150;

    /// <summary>How many queries a thread searches together, unless told otherwise.</summary>
    public const int DefaultBatchSize = 512;

    /// <summary>Builds the index. It keeps <paramref name="rows" />, and a low-precision copy.</summary>
    /// <param name="rows">The vectors to search among.</param>
    /// <param name="distance">Euclidean if null.</param>
    /// <param name="selection">Top-k if null.</param>
    /// <param name="cpu">The threads to build on; all cores if null.</param>
    /// <exception cref="BadDataException">A value is NaN or beyond <see cref="MaxMagnitude" />.</exception>
    public NeighborIndex(NumericColumn rows, Distance? distance = null, Selection? selection = null, Cpu? cpu = null)
    {
        cpu ??= Cpu.Default;
        RequireUsable(rows, "Row", cpu);
        Rows = rows;
        Distance = distance ?? Distance.Euclidean;
        RowSearch = RowSearches.Create(rows, Distance, selection ?? Selection.TopK, cpu);
    }

    /// <summary>The vectors that are searched.</summary>
    public NumericColumn Rows { get; }

    /// <summary>How they are compared.</summary>
    public Distance Distance { get; }

    /// <summary>What does the searching.</summary>
    internal IRowSearch RowSearch { get; }

    /// <summary>Finds the k nearest rows of every query.</summary>
    /// <param name="queries">Vectors as long as the rows.</param>
    /// <param name="k">From 1 to the number of rows.</param>
    /// <param name="cpu">The threads to search on; all cores if null.</param>
    /// <param name="batchSize">The most queries that a thread searches together. It never changes an answer.</param>
    public Neighbors Search(NumericColumn queries, int k, Cpu? cpu = null, int batchSize = DefaultBatchSize)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(batchSize);
        RequireShape(queries.Width, k);
        cpu ??= Cpu.Default;
        RequireUsable(queries, "Query", cpu);
        int size = NumericColumn.CheckedSize(queries.RowCount, k);
        var found = new Neighbors(k, new int[size], new double[size]);
        RowSearch.Search(queries, found, cpu, batchSize);
        return found;
    }

    /// <summary>Makes the working memory for searching one query at a time without allocating.</summary>
    public NeighborSearcher CreateSearcher(int k)
    {
        RequireShape(Rows.Width, k);
        return new NeighborSearcher(this, k);
    }

    /// <summary>The least memory that an index takes beside its rows, which store some or all of their values.</summary>
    [Experimental(Experiments.LowLevel)]
    public static double LeastBytes(long rows, int width, long storedValues, Distance distance, Selection selection) =>
        RowSearches.LeastBytes(rows, width, storedValues, distance, selection);

    /// <summary>Has the search compiled on a spare core, for a caller that is about to read rows and queries.</summary>
    [Experimental(Experiments.LowLevel)]
    public static void WarmUp(Distance distance) => SearchWarmUp.Start(distance);

    internal static BadDataException Unusable(string place, double value) => new(
        $"{place} is {Display.Number(value)}, " +
        $"but a search needs numbers between -{Display.Number(MaxMagnitude)} and {Display.Number(MaxMagnitude)}.");

    internal void RequireShape(int queryLength, int k)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(k);
        if (k > Rows.RowCount)
        {
            throw new BadDataException($"k is {Display.Count(k)}, but there are only {Display.Count(Rows.RowCount, "row")} to search.");
        }

        if (queryLength != Rows.Width)
        {
            throw new SchemaException($"A query has {Display.Count(queryLength, "value")}, but the rows have {Display.Count(Rows.Width)}.");
        }
    }

    private static void RequireUsable(NumericColumn vectors, string noun, Cpu cpu)
    {
        if (vectors.FindBeyond(MaxMagnitude, cpu) is (int row, int position))
        {
            throw Unusable($"{noun} {Display.Count(row + 1)}: position {position}", vectors[row, position]);
        }
    }
}

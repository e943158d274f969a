namespace SparkMl.Kernels;

/// <summary>Finds as many nearest rows of one query as fill <paramref name="neighbors" />, without allocating.</summary>
internal delegate void SingleSearch(ReadOnlySpan<double> query, Span<int> neighbors, Span<double> distances);

/// <summary>A way to find nearest rows exactly. Its queries have been checked.</summary>
internal interface IRowSearch
{
    void Search(NumericColumn queries, Neighbors found, Cpu cpu, int batchSize);

    /// <summary>Makes a search for one thread.</summary>
    SingleSearch CreateSearcher(int k);
}

/// <summary>Chooses how rows are searched. The built-in selections all pick the same rows, so none of them rules an index out.</summary>
internal static class RowSearches
{
    private enum Kind
    {
        Products,
        Lists,
        Boxes,
        Scan,
    }

    public static IRowSearch Create(NumericColumn rows, Distance distance, Selection selection, Cpu cpu) =>
        KindOf(rows.RowCount, rows.Width, rows.StoredValues, distance, selection) switch
        {
            Kind.Products => ScreenedSearch.Create(rows, distance, cpu),
            Kind.Lists => new InvertedIndex(rows, distance),
            Kind.Boxes => distance.SearchOf(new BoxTree(rows, distance.MarginAt(rows.Width)!, cpu)),
            _ => new RowScan(rows, distance, selection),
        };

    /// <summary>The least memory that it takes beside the rows.</summary>
    public static double LeastBytes(long rows, int width, long storedValues, Distance distance, Selection selection) =>
        KindOf(rows, width, storedValues, distance, selection) switch
        {
            // The data decides between bytes, shorts and floats, and may need fewer dimensions. Budgets are charged for shorts.
            Kind.Products => rows * (((double)width * (BytePairs.IsFast ? sizeof(short) : sizeof(float))) + (3 * sizeof(float))),
            Kind.Lists => InvertedIndex.Bytes(rows, width, storedValues),
            Kind.Boxes => BoxTree.Bytes(rows, width),
            _ => 0,
        };

    private static Kind KindOf(long rows, int width, long storedValues, Distance distance, Selection selection)
    {
        if (!selection.IsBuiltIn || rows == 0)
        {
            return Kind.Scan;
        }

        if (NonZeros.AreRare(storedValues, rows, width))
        {
            return distance.IsBuiltIn ? Kind.Lists : Kind.Scan;
        }

        if (distance == Distance.Euclidean || distance == Distance.Cosine)
        {
            return width <= ScreenMargins.MaxDimensions ? Kind.Products : Kind.Scan;
        }

        return distance.MarginAt(width) is null ? Kind.Scan : Kind.Boxes;
    }
}

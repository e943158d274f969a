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

    /// <summary>The search for some rows, or null if they are for the screen of products.</summary>
    public static IRowSearch? Create(NumericColumn rows, Distance distance, Selection selection, Cpu cpu) =>
        KindOf(rows.RowCount, rows.Width, rows.StoredValues, distance, selection) switch
        {
            Kind.Lists => new InvertedIndex(rows, distance),
            Kind.Boxes => distance.SearchOf(new BoxTree(rows, distance.MarginAt(rows.Width)!, cpu)),
            Kind.Scan => new RowScan(rows, distance, selection),
            _ => null,
        };

    /// <summary>The least memory that it takes beside the rows, or null if they are for the screen of products.</summary>
    public static double? LeastBytes(long rows, int width, long storedValues, Distance distance, Selection selection) =>
        KindOf(rows, width, storedValues, distance, selection) switch
        {
            Kind.Lists => InvertedIndex.Bytes(rows, width, storedValues),
            Kind.Boxes => BoxTree.Bytes(rows, width),
            Kind.Scan => 0,
            _ => null,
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

namespace SparkMl;

/// <summary>Keeps track of which node each row of a shard has reached in one tree.</summary>
/// <remarks>The rows lie in slices, which threads divide on their own. A node has a run in each.</remarks>
internal abstract class DrawnRows
{
    /// <summary>Gives the children of a node their runs.</summary>
    public abstract void Divide(GrowingNode parent);

    /// <summary>About how many bins a node's rows add to.</summary>
    public abstract long CountUpdates(GrowingNode node, HistogramLayout layout);

    /// <summary>Adds one of some pieces of a node's rows to a histogram.</summary>
    public abstract void Measure(GrowingNode node, int piece, int pieces, HistogramLayout layout, Span<double> histogram);

    public abstract double[] Sum(GrowingNode node, IRowPass pass);

    /// <summary>The entries of one of a node's runs.</summary>
    public abstract ReadOnlySpan<RowEntry> EntriesOf(GrowingNode node, RowRun run);

    protected static double[] Total(double[][] parts)
    {
        foreach (double[] part in parts.AsSpan(1))
        {
            VectorOps.Add<double>(parts[0], part);
        }

        return parts[0];
    }
}

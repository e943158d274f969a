using SparkMl.Kernels;

namespace SparkMl;

/// <summary>How neighbours count towards a prediction.</summary>
public enum NeighborWeights
{
    /// <summary>All count the same.</summary>
    Uniform,

    /// <summary>Each counts by the inverse of its distance. If some are at distance 0, they alone count.</summary>
    Distance,
}

/// <summary>The parameters that the neighbour stages share.</summary>
public interface INeighborSearch
{
    /// <summary>The number of neighbours, at most the number of training rows. The default is 5.</summary>
    int K { get; }

    /// <summary>How vectors are compared. The default is Euclidean.</summary>
    Distance Distance { get; }

    /// <summary>How the nearest are picked out. The default, top-k, is by far the fastest.</summary>
    Selection Selection { get; }

    /// <summary>The most queries that a thread searches together. It never changes an answer.</summary>
    int BatchSize { get; }
}

/// <summary>What the neighbour estimators do alike.</summary>
internal static class NeighborSearch
{
    public const int DefaultK = 5;

    public static readonly Distance[] Distances = [Distance.Euclidean, Distance.Cosine, Distance.Manhattan];
    public static readonly Selection[] Selections = [Selection.TopK, Selection.ArgPartition, Selection.ArgSort];
    public static readonly string[] WeightNames = ["uniform", "distance"];

    public static void CheckSearch(this INeighborSearch search)
    {
        Check.AtLeast("k", search.K, 1);
        Check.AtLeast("batchSize", search.BatchSize, 1);
        if (search.Distance is null || search.Selection is null)
        {
            throw new ParameterException("distance and selection must not be null.");
        }
    }

    /// <summary>Brings the training rows to this process, since they are the model. The vectors must be the first column.</summary>
    public static Partition Gather(this INeighborSearch search, Frame columns, Job job)
    {
        Partition rows = columns.Collect(job);
        rows.RequireFinite(cpu: job.Cpu);
        return rows.RowCount == 0 ? throw FeatureValues.NoRows()
            : rows.RowCount >= search.K ? rows
            : throw new BadDataException(
                $"k is {Display.Count(search.K)}, but the training data has only {Display.Count(rows.RowCount, "row")}.");
    }

    /// <summary>A neighbour's weight, relative to the nearest one's so that it cannot overflow.</summary>
    public static double Of(this NeighborWeights weights, ReadOnlySpan<double> distances, int neighbor) =>
        weights == NeighborWeights.Uniform || distances[neighbor] == distances[0] ? 1 : distances[0] / distances[neighbor];
}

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
    [SharedParameter(5), AtLeast(1)]
    int K { get; }

    /// <summary>How vectors are compared. The default is Euclidean.</summary>
    [SharedParameter(nameof(Distance.Euclidean))]
    Distance Distance { get; }

    /// <summary>How the nearest are picked out. The built-in ways all pick the same, and the default is top-k.</summary>
    [SharedParameter(nameof(Selection.TopK))]
    Selection Selection { get; }

    /// <summary>The most queries that a thread searches together. It never changes an answer.</summary>
    [SharedParameter(NeighborIndex.DefaultBatchSize), AtLeast(1)]
    int BatchSize { get; }
}

/// <summary>What the neighbour models do alike.</summary>
internal static class NeighborSearch
{
    /// <summary>A neighbour's weight, relative to the nearest one's so that it cannot overflow.</summary>
    public static double Of(this NeighborWeights weights, ReadOnlySpan<double> distances, int neighbor) =>
        weights == NeighborWeights.Uniform || distances[neighbor] == distances[0] ? 1 : distances[0] / distances[neighbor];
}

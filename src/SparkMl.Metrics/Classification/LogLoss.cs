namespace SparkMl.Metrics;

/// <summary>The mean negative natural logarithm of the probability that a classifier gave to the true class.</summary>
/// <remarks>Not thread-safe: fill one per thread or partition, then <see cref="Merge"/> them.</remarks>
public sealed class LogLoss
{
    // Without a floor, one confident mistake would make the loss infinite.
    private const double SmallestProbability = 1e-15;

    private CompensatedSum _total;

    /// <summary>The number of rows added.</summary>
    public long Rows { get; private set; }

    /// <summary>The loss. NaN if there are no rows, or if any probability was NaN or outside [0, 1].</summary>
    public double Value => _total.Value / Rows;

    /// <summary>Adds one row. A probability from 0 to 1e-15 counts as 1e-15.</summary>
    public void Add(double probabilityOfTrueClass)
    {
        bool isProbability = probabilityOfTrueClass is >= 0 and <= 1;
        _total.Add(isProbability ? -Math.Log(Math.Max(probabilityOfTrueClass, SmallestProbability)) : double.NaN);
        Rows++;
    }

    /// <summary>Adds a batch of rows.</summary>
    public void Add(ReadOnlySpan<double> probabilitiesOfTrueClass)
    {
        foreach (double probability in probabilitiesOfTrueClass)
        {
            Add(probability);
        }
    }

    /// <summary>Adds the rows of another accumulator to this one.</summary>
    public void Merge(LogLoss other)
    {
        ArgumentNullException.ThrowIfNull(other);
        _total.Merge(other._total);
        Rows += other.Rows;
    }
}

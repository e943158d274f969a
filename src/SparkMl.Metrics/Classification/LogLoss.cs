using System.Text.Json.Serialization;

namespace SparkMl.Metrics;

/// <summary>The mean negative natural logarithm of the probability that a classifier gave to the true class.</summary>
/// <remarks>Not thread-safe: fill one per thread or partition, then <see cref="Merge"/> them.</remarks>
public sealed class LogLoss
{
    // Without a floor, one confident mistake would make the loss infinite.
    private const double SmallestProbability = 1e-15;

    private CompensatedSum _total;
    private CompensatedSum _weight;

    /// <summary>The number of rows added, without those of weight 0.</summary>
    public long Rows { get; private set; }

    /// <summary>The loss. NaN if there are no rows, or if any probability was NaN or outside [0, 1].</summary>
    [JsonConverter(typeof(FiniteOrNullConverter))]
    public double Value => _total.Value / _weight.Value;

    /// <summary>Why <see cref="Value"/> is undefined, under that name, if it is NaN.</summary>
    public IReadOnlyDictionary<string, string> Undefined =>
        Reasons.For((nameof(Value), Value, Rows == 0 ? Reasons.NoRows : "a probability is missing, or not from 0 to 1"));

    /// <summary>Adds one row. A probability from 0 to 1e-15 counts as 1e-15.</summary>
    public void Add(double probabilityOfTrueClass) => Add(probabilityOfTrueClass, 1);

    /// <summary>Adds one row that counts <paramref name="weight"/> times. A row of weight 0 is absent.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public void Add(double probabilityOfTrueClass, double weight)
    {
        Require.Weight(weight);
        if (weight == 0)
        {
            return;
        }

        bool isProbability = probabilityOfTrueClass is >= 0 and <= 1;
        _total.Add(isProbability ? -weight * Math.Log(Math.Max(probabilityOfTrueClass, SmallestProbability)) : double.NaN);
        _weight.Add(weight);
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

    /// <summary>Adds a batch of weighted rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or a weight is negative or not finite.</exception>
    public void Add(ReadOnlySpan<double> probabilitiesOfTrueClass, ReadOnlySpan<double> weights)
    {
        Require.Weights(weights, probabilitiesOfTrueClass.Length);
        for (int i = 0; i < weights.Length; i++)
        {
            Add(probabilitiesOfTrueClass[i], weights[i]);
        }
    }

    /// <summary>Adds the rows of another accumulator to this one.</summary>
    public void Merge(LogLoss other)
    {
        ArgumentNullException.ThrowIfNull(other);
        _total.Merge(other._total);
        _weight.Merge(other._weight);
        Rows += other.Rows;
    }

    /// <summary>The loss, in words.</summary>
    public override string ToString() => $"log loss {TextTable.Score(Value, "F4")}";

    /// <summary>Writes its state, for another process of the same release to <see cref="Read"/> and merge.</summary>
    public void Write(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        _total.Write(writer);
        _weight.Write(writer);
        writer.Write(Rows);
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static LogLoss Read(BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return new LogLoss { _total = CompensatedSum.Read(reader), _weight = CompensatedSum.Read(reader), Rows = reader.ReadInt64() };
    }
}

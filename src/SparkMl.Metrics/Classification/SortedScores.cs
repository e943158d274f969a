using System.Runtime.InteropServices;

namespace SparkMl.Metrics;

/// <summary>The scores of one class's rows, with their weights. Those take no memory while all are 1.</summary>
internal sealed class SortedScores
{
    private readonly List<double> _scores = [];
    private List<double>? _weights;
    private double[]? _weightFrom;
    private bool _isSorted;

    public int Count => _scores.Count;

    public void Add(double score, double weight)
    {
        if (weight != 1 || _weights is not null)
        {
            Weights().Add(weight);
        }

        _scores.Add(score);
        _isSorted = false;
    }

    public void Merge(SortedScores other)
    {
        if (_weights is not null || other._weights is not null)
        {
            Weights().AddRange(other._weights ?? Enumerable.Repeat(1.0, other.Count));
        }

        _scores.AddRange(other._scores);
        _isSorted = false;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        writer.Write(_weights is not null);
        for (int i = 0; i < Count; i++)
        {
            writer.Write(_scores[i]);
            if (_weights is not null)
            {
                writer.Write(_weights[i]);
            }
        }
    }

    /// <summary>Adds the rows that <see cref="Write"/> wrote.</summary>
    public void AddFrom(BinaryReader reader)
    {
        int count = reader.ReadInt32();
        bool hasWeights = reader.ReadBoolean();
        for (int i = 0; i < count; i++)
        {
            double score = reader.ReadDouble();
            Add(score, hasWeights ? reader.ReadDouble() : 1);
        }
    }

    /// <summary>Puts the scores in ascending order, which the members below rely on.</summary>
    public void Sort()
    {
        if (_isSorted)
        {
            return;
        }

        _isSorted = true;
        if (_weights is null)
        {
            _scores.Sort();
            return;
        }

        CollectionsMarshal.AsSpan(_scores).Sort(CollectionsMarshal.AsSpan(_weights));
        _weightFrom = new double[Count + 1];
        CompensatedSum sum = default;
        for (int i = Count - 1; i >= 0; i--)
        {
            sum.Add(_weights[i]);
            _weightFrom[i] = sum.Value;
        }
    }

    /// <summary>The weight of all rows but the lowest <paramref name="count"/>.</summary>
    public double WeightAbove(int count) => _weightFrom?[count] ?? Count - count;

    /// <summary>The highest of the lowest <paramref name="count"/> scores.</summary>
    public double Highest(int count) => count > 0 ? _scores[count - 1] : double.NegativeInfinity;

    /// <summary>How many of the lowest <paramref name="count"/> scores are below a threshold.</summary>
    public int CountBelow(double threshold, int count)
    {
        while (count > 0 && _scores[count - 1] >= threshold)
        {
            count--;
        }

        return count;
    }

    private List<double> Weights() => _weights ??= [.. Enumerable.Repeat(1.0, Count)];
}

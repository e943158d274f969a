using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The moments and the range of one position's values, and how many are missing.</summary>
internal readonly record struct ValueSummary(double Count, double Missing, double Mean, double Squares, double Least, double Greatest)
{
    public static ValueSummary Empty => new(0, 0, 0, 0, double.PositiveInfinity, double.NegativeInfinity);

    [MethodImpl(Simd.Inline)]
    public static ValueSummary Of(double value, double times = 1) =>
        double.IsNaN(value) ? Empty with { Missing = times } : new(times, 0, value, 0, value, value);

    // A running mean keeps a constant column's value exactly, which a sum divided by a count would not.
    [MethodImpl(Simd.Inline)]
    public ValueSummary Merge(ValueSummary other)
    {
        double share = other.Count > 0 ? other.Count / (Count + other.Count) : 0;
        double shift = other.Mean - Mean;
        return new ValueSummary(
            Count + other.Count,
            Missing + other.Missing,
            Mean + (share * shift),
            Squares + other.Squares + (Count * share * shift * shift),
            Math.Min(Least, other.Least),
            Math.Max(Greatest, other.Greatest));
    }
}

/// <summary>Summaries of some positions, in ascending order. Whatever they do not count of the rows is 0.</summary>
/// <remarks>Very wide rows make very many partitions, and a summary of every position of each would far outweigh sparse rows.</remarks>
internal sealed partial record ValueSummaries(long Rows, int[] Positions, ValueSummary[] Listed) : IMergeable<ValueSummaries>
{
    /// <summary>Summarises each position of a session's numeric columns.</summary>
    /// <exception cref="BadDataException">There are no rows, or a value is infinite.</exception>
    public static ValueSummary[] Of(ISession session, int width) =>
        session.Aggregate(new ValueSummaryTask()) is { Rows: > 0 } total ? total.WithZeros(width) : throw FeatureValues.NoRows();

    [MethodImpl(Simd.Hot)]
    public ValueSummaries Merge(ValueSummaries later)
    {
        ValueSummaries total = Positions.AsSpan().SequenceEqual(later.Positions) ? this : Including(later.Positions);
        int place = 0;
        for (int i = 0; i < later.Positions.Length; i++)
        {
            while (total.Positions[place] < later.Positions[i])
            {
                place++;
            }

            total.Listed[place] = total.Listed[place].Merge(later.Listed[i]);
        }

        return total with { Rows = Rows + later.Rows };
    }

    [MethodImpl(Simd.Hot)]
    private ValueSummaries Including(int[] others)
    {
        List<int> positions = new(Positions.Length + others.Length);
        List<ValueSummary> listed = new(positions.Capacity);
        int other = 0;
        for (int own = 0; own <= Positions.Length; own++)
        {
            int next = own < Positions.Length ? Positions[own] : int.MaxValue;
            for (; other < others.Length && others[other] <= next; other++)
            {
                if (others[other] < next)
                {
                    positions.Add(others[other]);
                    listed.Add(ValueSummary.Empty);
                }
            }

            if (own < Positions.Length)
            {
                positions.Add(next);
                listed.Add(Listed[own]);
            }
        }

        return new ValueSummaries(Rows, [.. positions], [.. listed]);
    }

    private ValueSummary[] WithZeros(int width)
    {
        var all = new ValueSummary[width];
        for (int position = 0; position < width; position++)
        {
            all[position] = ValueSummary.Of(0, Rows);
        }

        for (int i = 0; i < Positions.Length; i++)
        {
            double zeros = Rows - Listed[i].Count - Listed[i].Missing;
            all[Positions[i]] = zeros > 0 ? ValueSummary.Of(0, zeros).Merge(Listed[i]) : Listed[i];
        }

        return all;
    }
}

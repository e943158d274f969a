using System.Globalization;

namespace SparkMl;

/// <summary>What takes the place of a missing value.</summary>
public enum ImputeStrategy
{
    /// <summary>The mean of the values that are present.</summary>
    Mean,

    /// <summary>Their exact median; of an even count, the mean of the middle two.</summary>
    Median,

    /// <summary>The most frequent value; of several, the least.</summary>
    Mode,

    /// <summary>A given value.</summary>
    Constant,
}

/// <summary>Learns and applies the values that replace NaN.</summary>
internal static class FillValues
{
    /// <summary>One value for each position of a frame's numeric columns. A position without any values gets 0, and a warning.</summary>
    public static double[] Learn(Frame numbers, ImputeStrategy strategy, double constant, string stage, Job job)
    {
        int width = numbers.Schema.Sum(field => field.Width);
        if (strategy == ImputeStrategy.Constant || width == 0)
        {
            return [.. Enumerable.Repeat(constant, width)];
        }

        using ISession session = job.Engine.Open(numbers, job, keepPartitions: strategy != ImputeStrategy.Mean);
        ValueSummary[] summaries = ValueSummaries.Of(session, width);
        var means = new double[width];
        var counts = new long[width];
        for (int i = 0; i < width; i++)
        {
            means[i] = summaries[i].Mean;
            counts[i] = (long)summaries[i].Count;
        }

        if (counts.Contains(0))
        {
            IEnumerable<string> names = numbers.Schema.SelectMany(field => field.SlotNames());
            job.Warn?.Invoke($"{stage}: There are no values in {Display.List(names.Where((_, i) => counts[i] == 0))}, so 0 is filled in.");
        }

        return strategy switch
        {
            ImputeStrategy.Mean => means,
            ImputeStrategy.Median => ExactMedians.Of(session, counts),
            _ => [.. ValueTally.Of(session).Select(Mode)],
        };
    }

    public static void Apply(ReadOnlySpan<double> values, ReadOnlySpan<double> fills, Span<double> filled, double alsoMissing = double.NaN)
    {
        for (int i = 0; i < values.Length; i++)
        {
            filled[i] = double.IsNaN(values[i]) || values[i] == alsoMissing ? fills[i] : values[i];
        }
    }

    public static NumericColumn Apply(NumericColumn column, ReadOnlySpan<double> fills)
    {
        if (column.FindBeyond(double.PositiveInfinity) is null)
        {
            return column;
        }

        double[] values = column.ToArray();
        for (int start = 0; start < values.Length; start += column.Width)
        {
            Apply(values.AsSpan(start, column.Width), fills, values.AsSpan(start));
        }

        return NumericColumn.Of(values, column.Width);
    }

    private static double Mode(ValueTally tally) => tally.Counts
        .Select(entry => (Count: -entry.Value, Value: double.Parse(entry.Key, CultureInfo.InvariantCulture)))
        .DefaultIfEmpty()
        .Min()
        .Value;
}

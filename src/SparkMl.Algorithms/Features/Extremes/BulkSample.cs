using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A sample of a session's rows, in which to find the positions whose range is far wider than their bulk.</summary>
/// <remarks>The first column holds the vectors. A second is a label, and a third weighs the rows.</remarks>
internal sealed class BulkSample(ISession session, Schema schema, long rowCount)
{
    private const int MostRows = 1024;
    private const int FewestRows = 32;
    private const int MostValues = 1 << 18;
    private const int LeastImageWidth = 64;
    private const int ScramblingPrime = int.MaxValue;
    private const double NormalDeviationPerMedian = 1.4826;

    private Partition Rows => field ??= Draw();

    /// <summary>The bulks of a column whose spread fits into a quarter of the range more than a number of times.</summary>
    public Bulk[] Narrow(int column, Moments moments, double times)
    {
        if (LooksLikePixels(moments))
        {
            return [];
        }

        NumericColumn vectors = Rows.Numbers(column);
        double[] weights = Labels.Weights(Rows) ?? [.. Enumerable.Repeat(1.0, Rows.RowCount)];
        var values = new double[Rows.RowCount];
        List<Bulk> bulks = [];
        for (int position = 0; position < moments.Width; position++)
        {
            double least = moments.Min[position];
            double greatest = moments.Max[position];
            if (least < greatest && ReadIfGraded(vectors, position, least, greatest, values))
            {
                (Bulk bulk, int differing) = Measure(position, values, [.. weights]);

                // The median of a few values may be small by chance. Values that differ by rounding alone are no bulk.
                double margin = 1 + ((double)FewestRows / Math.Max(1, differing));
                bool isReal = bulk.Spread > Math.Max(1e-15 * Math.Abs(bulk.Center), 1e-150);
                if (isReal && (greatest - least) / 4 > times * margin * bulk.Spread)
                {
                    bulks.Add(bulk);
                }
            }
        }

        return [.. bulks];
    }

    private static bool LooksLikePixels(Moments moments) => moments.Width >= LeastImageWidth
        && moments.Max.ContainsAnyExcept(0, 1)
        && Conversions.NarrowestStorage([.. moments.Min, .. moments.Max]) == Storage.Bytes;

    // False if all values lie at the two ends, as a flag's do, which saves sorting them.
    [MethodImpl(Simd.Hot)]
    private static bool ReadIfGraded(NumericColumn vectors, int position, double least, double greatest, double[] values)
    {
        bool isGraded = false;
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = vectors[row, position];
            isGraded |= values[row] > least && values[row] < greatest;
        }

        return isGraded;
    }

    [MethodImpl(Simd.Hot)]
    private static (Bulk Bulk, int Differing) Measure(int position, double[] values, double[] weights)
    {
        double center = Median(values, weights);
        int differing = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != center)
            {
                values[differing] = Math.Abs(values[i] - center);
                weights[differing] = weights[i];
                differing++;
            }
        }

        double distance = differing > 0 ? Median(values.AsSpan(0, differing), weights.AsSpan(0, differing)) : 0;
        return (new Bulk(position, center, NormalDeviationPerMedian * distance), differing);
    }

    // A bisection that tries the values in a scrambled order. A sort would cost a short process more to compile than this takes to run.
    [MethodImpl(Simd.Hot)]
    private static double Median(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        // Just short of half, so that the rounding of equal weights cannot choose between the two middle values.
        double half = (0.5 - 1e-9) * WeightUpTo(double.PositiveInfinity, values, weights);
        double tooLow = double.NegativeInfinity;
        double median = double.PositiveInfinity;
        for (long i = 0; i < values.Length; i++)
        {
            double value = values[(int)(i * ScramblingPrime % values.Length)];
            if (value <= tooLow || value >= median)
            {
                continue;
            }

            if (WeightUpTo(value, values, weights) >= half)
            {
                median = value;
            }
            else
            {
                tooLow = value;
            }
        }

        return median;
    }

    [MethodImpl(Simd.Hot)]
    private static double WeightUpTo(double limit, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
        {
            // A product, since a branch would be mispredicted half the time.
            int counts = values[i] <= limit ? 1 : 0;
            sum += counts * weights[i];
        }

        return sum;
    }

    private Partition Draw()
    {
        int wanted = Math.Clamp(MostValues / schema[0].Width, FewestRows, MostRows);
        List<Partition> parts = [];
        session.Run(new RowSampleTask((double)wanted / rowCount), parts.Add);
        return Partition.Concat(schema, parts);
    }
}

/// <summary>Returns about a share of a partition's rows, one from each of as many equal runs.</summary>
internal sealed partial class RowSampleTask(double share) : IPartitionTask<Partition>
{
    public Partition Run(Partition partition, TaskContext context)
    {
        if (share >= 1)
        {
            return partition;
        }

        List<int> rows = [];
        for (int run = 0; run < share * partition.RowCount; run++)
        {
            double row = (run + RowRandom.Uniform(context.PartitionIndex, run)) / share;
            if (row < partition.RowCount)
            {
                rows.Add((int)row);
            }
        }

        return partition.Take([.. rows]);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>A sample of a session's rows, in which to find the positions whose range is far wider than their bulk.</summary>
/// <remarks>
/// The first column holds the vectors. A second is a label, and a third weighs the rows. The draw follows the
/// rows' positions, not their partitions.
/// </remarks>
internal sealed class BulkSample(ISession session, Schema schema, long rowCount)
{
    private const int MostRows = 1024;
    private const int FewestRows = 32;
    private const int MostValues = 1 << 18;
    private const int MostNonZeros = 1 << 16;
    private const int LeastImageWidth = 64;
    private const int ScramblingPrime = int.MaxValue;
    private const double NormalDeviationPerMedian = 1.4826;

    /// <summary>How many rows it takes of so many dense features.</summary>
    public int DenseRows => Math.Clamp(MostValues / schema[0].Width, FewestRows, MostRows);

    public Partition Rows => field ??= Draw();

    /// <summary>The bulks of a column whose spread fits into a quarter of the range more than a number of times.</summary>
    public Bulk[] Narrow(int column, Moments moments, double times)
    {
        if (LooksLikePixels(moments))
        {
            return [];
        }

        NumericColumn vectors = Rows.Numbers(column);
        double[] weights = Labels.Weights(Rows) ?? [.. Enumerable.Repeat(1.0, Rows.RowCount)];
        ListedSample? listed = NonZeros.AreRareIn(vectors) ? new ListedSample(vectors, weights) : null;
        var values = new double[Rows.RowCount];
        var valueWeights = new double[Rows.RowCount];
        List<Bulk> bulks = [];
        for (int position = 0; position < moments.Width; position++)
        {
            double least = moments.Min[position];
            double greatest = moments.Max[position];
            if (least == greatest)
            {
                continue;
            }

            int count = listed?.Read(position, values, valueWeights) ?? Read(vectors, position, weights, values, valueWeights);
            if (AreGraded(values.AsSpan(0, count), least, greatest))
            {
                (Bulk bulk, int differing) = Measure(position, values.AsSpan(0, count), valueWeights.AsSpan(0, count));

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
        && Conversions.NarrowestStorage(moments.Min) == Storage.Bytes
        && Conversions.NarrowestStorage(moments.Max) == Storage.Bytes;

    [MethodImpl(Simd.Hot)]
    private static int Read(NumericColumn vectors, int position, double[] rowWeights, double[] values, double[] weights)
    {
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = vectors[row, position];
            weights[row] = rowWeights[row];
        }

        return values.Length;
    }

    // False if all values lie at the two ends, as a flag's do, which saves sorting them.
    [MethodImpl(Simd.Hot)]
    private static bool AreGraded(ReadOnlySpan<double> values, double least, double greatest)
    {
        foreach (double value in values)
        {
            if (value > least && value < greatest)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    private static (Bulk Bulk, int Differing) Measure(int position, Span<double> values, Span<double> weights)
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

        double distance = differing > 0 ? Median(values[..differing], weights[..differing]) : 0;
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
        int stride = ScramblingPrime % Math.Max(1, values.Length);
        for (int i = 0, place = 0; i < values.Length; i++)
        {
            double value = values[place];
            place += place + stride < values.Length ? stride : stride - values.Length;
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
        ReadOnlySpan<Vector256<double>> vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        ReadOnlySpan<Vector256<double>> weightVectors = MemoryMarshal.Cast<double, Vector256<double>>(weights)[..vectors.Length];
        Vector256<double> sums = default;
        for (int i = 0; i < vectors.Length; i++)
        {
            sums += Vector256.LessThanOrEqual(vectors[i], Vector256.Create(limit)) & weightVectors[i];
        }

        double sum = Vector128.Sum(sums.GetLower() + sums.GetUpper());
        for (int i = vectors.Length * Vector256<double>.Count; i < values.Length; i++)
        {
            // A product, since a branch would be mispredicted half the time.
            int counts = values[i] <= limit ? 1 : 0;
            sum += counts * weights[i];
        }

        return sum;
    }

    private Partition Draw()
    {
        int width = schema[0].Width;
        long wanted = DenseRows;
        List<long> offsets = [0];
        if (wanted < rowCount)
        {
            long nonZeros = 0;
            session.Run(new RowCensusTask(), census =>
            {
                offsets.Add(offsets[^1] + census.Rows);
                nonZeros += census.NonZeros;
            });
            if (NonZeros.AreRare(nonZeros, rowCount, width))
            {
                wanted = Math.Clamp(MostNonZeros / (1 + (nonZeros / rowCount)), wanted, MostRows);
            }
        }

        List<Partition> parts = [];
        session.Run(new RowSampleTask((double)wanted / rowCount, [.. offsets]), parts.Add);
        return Partition.Concat(schema, parts);
    }
}

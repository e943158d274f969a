using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Chooses codes by letting a few points of a sample search the others.</summary>
/// <remarks>A shorter or coarser code is scored sooner, but lets more rows through, each of which must be fetched and estimated.</remarks>
internal static class CodeTrial
{
    /// <summary>Codes on axes are tried at multiples of this.</summary>
    public const int AxesPerStep = KdTree.BoxWidth;

    private const int Probes = 32;

    // What projecting a row costs is shared by about this many queries.
    private const double Queries = 10_000;

    // How much likelier a panel is to pass a short code than one row is. Its 64 rows are alike.
    private const double PanelsPerRow = 1.5;

    // The same for its box, which is larger than its rows.
    private const double BoxesPerRow = 2.5;

    // A code on axes must win clearly, since it also takes longer to build.
    private const double AxesHandicap = 1.1;

    public static PointCode[] Cheapest(ScreenSpace space, MatrixSpan<float> sample, MatrixSpan<float> axes, Cpu cpu)
    {
        int count = sample.Rows;
        using var images = new Rented<float>(axes.Rows * count);
        float[] probes = PickProbes(sample);
        using var products = new Rented<float>(Probes * count);
        MatrixProduct.Multiply(axes, sample.Transposed, images.Span, cpu);
        MatrixProduct.Multiply(new MatrixSpan<float>(probes, Probes, sample.Columns), sample.Transposed, products.Span, cpu);

        PointCode[] codes = Candidates(space.Dimensions, axes.Rows);
        var passed = new int[codes.Length];
        float[] sizes = Sizes(sample);
        for (int probe = 0; probe < Probes; probe++)
        {
            Search(space, probe * count / Probes, products.Span.Slice(probe * count, count), images.Span, sizes, codes, passed);
        }

        return Cheapest(codes, passed, Probes * count);
    }

    /// <summary>Weighs each code, alone and after each shorter one of its kind, by roughly what a query and a row cost in cycles.</summary>
    [MethodImpl(Simd.Hot)]
    private static PointCode[] Cheapest(PointCode[] codes, int[] passed, double pairs)
    {
        const double LinesPerCycle = 32;
        int dimensions = codes[^1].Dimensions;

        // The first code holds what the boxes do, and only the panels that pass those are scored at all.
        double scored = Math.Min(1, BoxesPerRow * passed[0] / pairs);
        (double Cycles, int Head, int Whole) best = (double.PositiveInfinity, 0, 0);
        for (int whole = 0; whole < codes.Length; whole++)
        {
            PointCode code = codes[whole];
            bool isCut = code.Dimensions < dimensions;
            double projecting = isCut ? code.Dimensions * dimensions / Queries : 0;
            double estimating = passed[whole] / pairs * (30 + (dimensions / 8.0));
            for (int head = isCut ? 0 : whole; head <= whole; head++)
            {
                double reached = PanelsPerRow * passed[head] / Math.Max(1, passed[0]);
                double lines = head == whole ? code.Length : codes[head].Length + 1 + (reached * code.Length);
                double cycles = ((((scored * lines) + projecting) / LinesPerCycle) + estimating) * (isCut ? AxesHandicap : 1);
                best = codes[head].Kind == code.Kind && cycles < best.Cycles ? (cycles, head, whole) : best;
            }
        }

        return best.Head == best.Whole ? [codes[best.Whole]] : [codes[best.Head], codes[best.Whole]];
    }

    /// <summary>The codes that this processor scores quickly, by ascending dimensions.</summary>
    private static PointCode[] Candidates(int dimensions, int axes)
    {
        int kinds = BytePairs.IsFast ? 3 : 1;
        int steps = axes / AxesPerStep;
        var codes = new PointCode[(steps + 1) * kinds];
        for (int i = 0; i < codes.Length; i++)
        {
            codes[i] = new PointCode((CodeKind)(i % kinds), i / kinds < steps ? ((i / kinds) + 1) * AxesPerStep : dimensions);
        }

        return codes;
    }

    private static float[] PickProbes(MatrixSpan<float> sample)
    {
        var probes = new float[Probes * sample.Columns];
        for (int probe = 0; probe < Probes; probe++)
        {
            int row = probe * sample.Rows / Probes;
            sample.Values.Slice(row * sample.Columns, sample.Columns).CopyTo(probes.AsSpan(probe * sample.Columns));
        }

        return probes;
    }

    [MethodImpl(Simd.Hot)]
    private static float[] Sizes(MatrixSpan<float> sample)
    {
        var sizes = new float[sample.Rows];
        for (int i = 0; i < sizes.Length; i++)
        {
            ReadOnlySpan<float> point = sample.Values.Slice(i * sample.Columns, sample.Columns);
            sizes[i] = VectorOps.Dot(point, point);
        }

        return sizes;
    }

    /// <summary>Counts for each code the points that it cannot tell from a probe's nearest.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Search(
        ScreenSpace space, int probe, Span<float> products, ReadOnlySpan<float> images, float[] sizes, PointCode[] codes, int[] passed)
    {
        Span<float> whole = products;
        float nearest = float.MaxValue;
        for (int i = 0; i < whole.Length; i++)
        {
            whole[i] = sizes[probe] + sizes[i] - (2 * products[i]);
            nearest = i != probe && whole[i] < nearest ? whole[i] : nearest;
        }

        using var partial = new Rented<float>(whole.Length);
        partial.Span.Clear();
        for (int i = 0, axis = 0; i < codes.Length; i++)
        {
            bool isCut = codes[i].Dimensions < space.Dimensions;
            for (; isCut && axis < codes[i].Dimensions; axis++)
            {
                AddSquaredGaps(partial.Span, images.Slice(axis * whole.Length, whole.Length), probe);
            }

            double blur = codes[i].UsualBlur + (isCut ? space.Margins.Drift(axis) : 0);
            double reach = Math.Sqrt(Math.Max(0, nearest)) + (2 * blur * Math.Sqrt(sizes[probe]));
            passed[i] += CountAtMost(isCut ? partial.Span : whole, (float)((reach * reach) + (2 * space.Margins.Relative * sizes[probe])));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddSquaredGaps(Span<float> sums, ReadOnlySpan<float> coordinates, int probe)
    {
        Span<Vector<float>> targets = MemoryMarshal.Cast<float, Vector<float>>(sums);
        ReadOnlySpan<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(coordinates);
        var origin = new Vector<float>(coordinates[probe]);
        for (int i = 0; i < targets.Length; i++)
        {
            targets[i] += (values[i] - origin) * (values[i] - origin);
        }
    }

    // Like the sums, it leaves out the few points that fill no vector.
    [MethodImpl(Simd.Inline)]
    private static int CountAtMost(ReadOnlySpan<float> values, float limit)
    {
        Vector<int> counts = default;
        foreach (Vector<float> vector in MemoryMarshal.Cast<float, Vector<float>>(values))
        {
            counts -= Vector.LessThanOrEqual(vector, new Vector<float>(limit));
        }

        return Vector.Sum(counts);
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>What the screen keeps of each point. Any plan gives the same answers; a good one gives them sooner.</summary>
/// <param name="Space">The points.</param>
/// <param name="Leading">Gives the coordinates that the tree splits and bounds.</param>
/// <param name="Coded">Gives the image that the panels hold.</param>
/// <param name="Codes">How they hold it: all of it last, and before that perhaps its first coordinates, in the same kind.</param>
internal sealed record ScreenPlan(ScreenSpace Space, Projection Leading, Projection Coded, PointCode[] Codes)
{
    private const int MostAxes = 160;
    private const int MostSamples = 1024;
    private const int FewestSamples = 32;
    private const int MostSampledValues = 1 << 22;

    public static ScreenPlan For(NumericColumn rows, Distance distance, Cpu cpu)
    {
        var space = new ScreenSpace(rows, distance);
        int samples = Math.Min(Math.Min(MostSamples, MostSampledValues / space.Stride), rows.RowCount / 8);
        bool isWorthFitting = space.Dimensions > KdTree.BoxWidth && samples >= FewestSamples;
        return isWorthFitting ? Fit(space, rows, samples, cpu) : Plain(space, CodeKind.Floats);
    }

    /// <summary>Codes whole points, and bounds their widest coordinates.</summary>
    public static ScreenPlan Plain(ScreenSpace space, CodeKind kind) =>
        new(space, new Projection(space, Widest(space, KdTree.BoxWidth)), new Projection(space), [new PointCode(kind, space.Dimensions)]);

    // The axes come from one sample and are tried on another, which they do not flatter.
    private static ScreenPlan Fit(ScreenSpace space, NumericColumn rows, int samples, Cpu cpu)
    {
        using var room = new Rented<float>(samples * space.Stride);
        var sample = new MatrixSpan<float>(room.Span, samples, space.Stride);
        int count = Math.Min(Math.Min(space.Dimensions - 1, samples / 4), MostAxes) / CodeTrial.AxesPerStep * CodeTrial.AxesPerStep;
        Draw(space, rows, phase: 0, room.Span);
        float[] axes = LeadingAxes.Of(sample, Widest(space, count), cpu);
        Draw(space, rows, phase: 1, room.Span);
        PointCode[] codes = CodeTrial.Cheapest(space, sample, new MatrixSpan<float>(axes, count, space.Stride), cpu);
        int coded = codes[^1].Dimensions;
        Projection On(int leading) => new(space, axes.AsSpan(0, leading * space.Stride), cpu);
        return new ScreenPlan(space, On(KdTree.BoxWidth), coded < space.Dimensions ? On(coded) : new Projection(space), codes);
    }

    [MethodImpl(Simd.Hot)]
    private static void Draw(ScreenSpace space, NumericColumn rows, int phase, Span<float> points)
    {
        using var scratch = new Rented<double>(space.Dimensions);
        int samples = points.Length / space.Stride;
        for (int i = 0; i < samples; i++)
        {
            Span<float> point = points.Slice(i * space.Stride, space.Stride);
            space.Embed(rows, (int)(((2L * i) + phase) * rows.RowCount / (2 * samples)), point, scratch.Span);
            space.Admit(point);
        }
    }

    /// <summary>The places of a point that spread most, the widest first.</summary>
    [MethodImpl(Simd.Hot)]
    private static int[] Widest(ScreenSpace space, int count)
    {
        var left = new double[space.Stride];
        space.Variances.CopyTo(left, 0);
        var widest = new int[count];
        foreach (ref int best in widest.AsSpan())
        {
            for (int i = 1; i < left.Length; i++)
            {
                best = left[i] > left[best] ? i : best;
            }

            left[best] = -1;
        }

        return widest;
    }
}

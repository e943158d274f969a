using SparkMl.Kernels;

namespace SparkMl.Benchmarks;

internal static class Inputs
{
    public static IEnumerable<SimdWidth> NativeWidths => Enum.GetValues<SimdWidth>().Where(width => width <= Cpu.WidestSupported);

    /// <summary>Bell-shaped noise whose spread shrinks by <paramref name="decay" /> from each position of a row to the next.</summary>
    public static double[] Noise(int rows, int width, double decay = 1)
    {
        var random = new Random(rows);
        return [.. Enumerable.Range(0, rows * width).Select(i => (random.NextDouble() - random.NextDouble()) * Math.Pow(decay, i % width))];
    }
}

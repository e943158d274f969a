using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>Our side of the matrix product and the selection, on uniform noise that both sides read from one file.</summary>
internal static class KernelJobs
{
    private const int Side = 2048;
    private const int Values = 60_000;
    private const int Calls = 200;

    public static void WriteNoise(Folders folders)
    {
        var random = new Random(0);
        float[] noise = [.. Enumerable.Range(0, 2 * Side * Side).Select(_ => random.NextSingle())];
        File.WriteAllBytes(folders.InScratch("noise.f32"), MemoryMarshal.AsBytes(noise.AsSpan()));
    }

    public static float[] Read(Folders folders, string name) =>
        MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(folders.InScratch($"{name}.f32"))).ToArray();

    public static Measurement Product(Folders folders)
    {
        (float[] noise, float[] result) = (Read(folders, "noise"), new float[Side * Side]);
        float[] Multiply()
        {
            MatrixProduct.Multiply(
                new MatrixSpan<float>(noise.AsSpan(..result.Length), Side, Side),
                new MatrixSpan<float>(noise.AsSpan(result.Length), Side, Side),
                result);
            return result;
        }

        return Measurement.Of(Multiply, product => Math.Round(product.Average(), 2), rounds: 5);
    }

    public static Func<Folders, Measurement> Select(Selection selection, int count) => folders =>
    {
        (double[] values, int[] positions) = (Array.ConvertAll(Read(folders, "noise"), value => (double)value), new int[count]);
        double SelectFromEach()
        {
            double sum = 0;
            for (int call = 0; call < Calls; call++)
            {
                ReadOnlySpan<double> some = values.AsSpan(call * Values / 2, Values);
                selection.SelectSmallest(some, positions);
                sum += some[positions[^1]];
            }

            return sum;
        }

        return Measurement.Of(SelectFromEach, sum => sum, rounds: 2);
    };
}

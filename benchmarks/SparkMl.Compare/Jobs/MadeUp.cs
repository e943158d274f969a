using System.Numerics.Tensors;
using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>The opposite of MNIST: rows without zeros or equal values.</summary>
internal static class MadeUp
{
    private const int SharedSeed = 2;

    public delegate (float[] Features, float[] Labels) Draw(int rows, int width, Random random);

    /// <summary>Standardised, correlated features, in which two classes follow a curve.</summary>
    public static (float[] Features, float[] Labels) Table(int rows, int width, Random random)
    {
        var features = new float[rows * width];
        var labels = new float[rows];
        for (int row = 0; row < rows; row++)
        {
            Span<float> x = features.AsSpan(row * width, width);
            double signal = 0;
            for (int i = 0; i < width; i++)
            {
                x[i] = (float)(i == 0 ? Normal(random) : (0.8 * x[i - 1]) + (0.6 * Normal(random)));
                signal += x[i] * Math.Cos(i) * 2 / (1 + i);
            }

            signal += (0.5 * x[10] * x[30]) + Math.Sin(x[20]);
            labels[row] = signal + (0.3 * Normal(random)) > 0 ? 1 : 0;
        }

        return (features, labels);
    }

    /// <summary>Overlapping topics in ten classes. The variance along the n-th axis is 1 / n of the first's, in a random basis.</summary>
    public static (float[] Features, float[] Labels) Embeddings(int rows, int width, Random random)
    {
        const int Topics = 50;
        double[][] centers = NormalRows(Topics, width);
        double[] spreads = [.. Enumerable.Range(1, width).Select(axis => Math.Sqrt(width / Math.Log(width) / axis))];
        var features = new float[rows * width];
        var labels = new float[rows];
        for (int row = 0; row < rows; row++)
        {
            int topic = random.Next(Topics);
            labels[row] = topic % 10;
            for (int i = 0; i < width; i++)
            {
                features[(row * width) + i] = (float)(spreads[i] * ((0.5 * centers[topic][i]) + Normal(random)));
            }
        }

        return (Rotate(features, width), labels);
    }

    public static (float[] Features, float[] Labels) Noise(int rows, int width, Random random) =>
        ([.. Enumerable.Range(0, rows * width).Select(_ => random.NextSingle())], new float[rows]);

    /// <summary>The same rows in a random orthonormal basis, which is the same for every call.</summary>
    public static float[] Rotate(float[] values, int width)
    {
        double[][] axes = NormalRows(width, width);
        for (int i = 0; i < width; i++)
        {
            foreach (double[] earlier in axes.Take(i))
            {
                TensorPrimitives.MultiplyAdd<double>(earlier, -TensorPrimitives.Dot<double>(axes[i], earlier), axes[i], axes[i]);
            }

            TensorPrimitives.Divide<double>(axes[i], TensorPrimitives.Norm<double>(axes[i]), axes[i]);
        }

        float[] basis = [.. axes.SelectMany(axis => axis).Select(value => (float)value)];
        var rotated = new float[values.Length];
        var rows = new MatrixSpan<float>(values, values.Length / width, width);
        MatrixProduct.Multiply(rows, new MatrixSpan<float>(basis, width, width), rotated);
        return rotated;
    }

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private static double[][] NormalRows(int count, int width)
    {
        var random = new Random(SharedSeed + count);
        return [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, width).Select(_ => Normal(random)).ToArray())];
    }
}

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

    /// <summary>Groups of four features, like those of particles. Two classes follow their interactions, with much noise.</summary>
    public static (float[] Features, float[] Labels) Events(int rows, int width, Random random)
    {
        var features = new float[rows * width];
        var labels = new float[rows];
        for (int row = 0; row < rows; row++)
        {
            double score = 0;
            double earlier = 0;
            for (int i = 0; i < width; i += 4)
            {
                double size = Math.Exp(0.5 * Normal(random));
                double slope = Normal(random);
                double angle = Math.PI * ((2 * random.NextDouble()) - 1);
                double echo = (0.6 * slope) + (0.8 * Normal(random));
                ReadOnlySpan<float> group = [(float)size, (float)slope, (float)angle, (float)echo];
                group.CopyTo(features.AsSpan((row * width) + i));

                double bump = Math.Exp(-4 * (size - 1) * (size - 1)) - 0.6;
                double effect = (1.5 * bump) + (0.2 * slope) + (0.8 * Math.Sin(angle) * echo) + (0.5 * Math.Tanh(slope * earlier));
                score += effect * 2 / Math.Sqrt(4 + i);
                earlier = echo;
            }

            labels[row] = DrawClass(score, random);
        }

        return (features, labels);
    }

    /// <summary>0 or 1, where the score is the logarithm of the odds of 1.</summary>
    public static int DrawClass(double score, Random random) => random.NextDouble() < 1 / (1 + Math.Exp(-score)) ? 1 : 0;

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

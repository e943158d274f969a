namespace SparkMl;

/// <summary>Half the mean squared error of a linear model, from the products of the conditioned features and label alone.</summary>
/// <remarks>A point has one weight per feature, and a bias that stays 0 because the data is centred.</remarks>
internal sealed class NormalEquations : IObjective
{
    private readonly double[] _products;
    private readonly int _side;

    public NormalEquations(ISession session, Conditioner inputs, Conditioner label, double totalWeight)
    {
        double[] scale = [.. inputs.Scale, .. label.Scale];
        _products = new double[scale.Length * scale.Length];
        _side = scale.Length;
        new ScatterTask([.. inputs.Origin, .. label.Origin], [.. Enumerable.Range(0, _side)], []).Fill(session, _products);
        for (int i = 0; i < _side; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double mean = _products[(i * _side) + j] * scale[i] * scale[j] / totalWeight;
                _products[(i * _side) + j] = mean;
                _products[(j * _side) + i] = mean;
            }
        }
    }

    /// <summary>Requires room for the products, and for a partition's square and triangle of them.</summary>
    public static void RequireRoom(int width) => MemoryNeed.Require(
        2.5 * sizeof(double) * width * width,
        $"The normal equations of {Display.Count(width, "feature")}",
        "Use solver=l-bfgs, which needs no matrix.");

    public double Evaluate(double[] point, double[] gradient)
    {
        // With the label's weight at -1, the quadratic form is the mean squared error.
        double[] weights = [.. point[..^1], -1];
        for (int i = 0; i < _side; i++)
        {
            gradient[i] = VectorOps.Dot<double>(_products.AsSpan(i * _side, _side), weights);
        }

        double loss = VectorOps.Dot<double>(gradient, weights) / 2;
        gradient[^1] = 0;
        return Math.Max(0, loss);
    }

    /// <summary>The shortest point that minimises the error and a ridge penalty, which may be empty.</summary>
    public double[] Solve(double[] ridge, Cpu cpu)
    {
        int width = _side - 1;
        var matrix = new double[width * width];
        for (int i = 0; i < width; i++)
        {
            _products.AsSpan(i * _side, width).CopyTo(matrix.AsSpan(i * width));
            matrix[(i * width) + i] += i < ridge.Length ? ridge[i] : 0;
        }

        double[] point = [.. _products.AsSpan(width * _side, width), 0];
        SymmetricEigen.SolveLeastNorm(matrix, point.AsSpan(0, width), cpu);
        return point;
    }
}

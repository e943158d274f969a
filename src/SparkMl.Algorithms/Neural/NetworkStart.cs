namespace SparkMl;

/// <summary>Brings a fitted perceptron into a fit that goes on from it.</summary>
internal static class NetworkStart
{
    /// <summary>Refuses parameters that ask for another network.</summary>
    public static void RequireAlike(MultilayerPerceptronClassifier stage, IReadOnlyList<int> hidden, MultilayerPerceptronClassifier saved)
    {
        static string Sizes(IReadOnlyList<int> layers) => layers.Count == 0 ? "none" : string.Join('x', layers);
        Succession.RequireSameColumn(stage, saved);
        if (!hidden.SequenceEqual(saved.Hidden))
        {
            throw new ParameterException(
                $"The model's hidden layers are {Sizes(saved.Hidden)}, so it cannot go on with {Sizes(hidden)}.");
        }

        if (stage.Activation != saved.Activation)
        {
            throw new ParameterException(
                $"The model learned with activation={Name(saved.Activation)}, so it cannot go on with {Name(stage.Activation)}.");
        }
    }

    /// <summary>The model's units, in which its steps were of a fitting size. The new rows give those that it lacks.</summary>
    /// <remarks>
    /// It lacks one for a feature that was constant, and for all if it was trained elsewhere. Only a feature that it has ignored can be
    /// compressed from now on, since no weights would make up for that.
    /// </remarks>
    /// <param name="earlier">The model's conditioning.</param>
    /// <param name="fresh">That of the new rows, without any compression.</param>
    /// <param name="tails">The features that a new model would compress.</param>
    public static Conditioner Units(Conditioner earlier, Conditioner fresh, Bulk[] tails)
    {
        double[] origin = [.. earlier.Origin];
        double[] scale = [.. earlier.Scale];
        for (int i = 0; i < scale.Length; i++)
        {
            bool lacksUnit = scale[i] == 0 || (scale[i] == 1 && origin[i] == 0);
            if (lacksUnit && fresh.Scale[i] != 0)
            {
                origin[i] = fresh.Origin[i];
                scale[i] = fresh.Scale[i];
            }
        }

        Bulk[] compressed = [.. earlier.Compressed, .. tails.Where(tail => earlier.Scale[tail.Position] == 0)];
        return new Conditioner(origin, scale).Compressing(compressed);
    }

    /// <summary>The parameters that give the model's scores in those <see cref="Units" />.</summary>
    public static double[] Weights(MultilayerPerceptronModel model, NetworkProblem problem)
    {
        double[] point = [.. model.Maps.SelectMany(layer => layer.Weights.Concat(layer.Biases))];
        Conditioner from = model.Units;
        Conditioner to = problem.Inputs;
        Span<double> biases = point.AsSpan(problem.Biases(0));
        for (int position = 0; position < from.Width; position++)
        {
            Span<double> weights = point.AsSpan(position * biases.Length, biases.Length);
            VectorOps.AddScaled<double>(biases, weights, (to.Origin[position] - from.Origin[position]) * from.Scale[position]);
            VectorOps.Scale<double>(weights, from.Scale[position] == 0 ? 0 : from.Scale[position] / to.Scale[position]);
        }

        return point;
    }

    private static string Name(Activation activation) => activation == Activation.Relu ? "relu" : "sigmoid";
}

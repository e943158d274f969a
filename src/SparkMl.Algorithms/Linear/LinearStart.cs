namespace SparkMl;

/// <summary>The coefficients that a linear fit goes on from, on their way into the solver's units and back.</summary>
/// <remarks>
/// A feature that is constant in the new rows has no unit there, and no solver moves its weight. Its share of the scores travels in the
/// bias, and the weight is put back afterwards.
/// </remarks>
/// <param name="settings">The new fit's.</param>
/// <param name="map">The earlier model's coefficients, in the input's units.</param>
/// <param name="features">The moments of the new rows.</param>
internal sealed class LinearStart(ILinearLearner settings, LinearMap map, Moments features)
{
    // The tolerance is a share of the loss, so beside a far greater loss than this any gradient would pass for flat.
    private const double HopelessLoss = 1000;

    /// <summary>The earlier weights and biases for conditioned features.</summary>
    public double[] In(Conditioner inputs)
    {
        double[] point = [.. map.Weights, .. map.Biases];
        Span<double> biases = point.AsSpan(^map.Outputs);
        for (int i = 0; i < point.Length - biases.Length; i++)
        {
            int position = i / biases.Length;
            double scale = inputs.Scale[position];
            biases[i % biases.Length] += point[i] * (scale == 0 ? features.Mean[position] : inputs.Origin[position]);
            point[i] = scale == 0 ? 0 : point[i] / scale;
        }

        if (!settings.FitIntercept)
        {
            biases.Clear();
        }

        return point;
    }

    /// <summary>The earlier point, unless it suits the rows so badly that the usual one must take its place.</summary>
    public double[] Choose(double[] earlier, double[] usual, Descent descent, Job job)
    {
        double loss = settings.MaxIter > 0 ? descent.LossAt(earlier) : 0;
        if (loss <= HopelessLoss || loss <= HopelessLoss * descent.LossAt(usual))
        {
            return earlier;
        }

        job.Warn?.Invoke(
            $"{settings.Name}: The model's loss on these rows is over {Display.Number(HopelessLoss)} times that of guessing, " +
            "so training starts afresh. Look for extreme values, or for a column in another unit.");
        return usual;
    }

    /// <summary>Gives the constant features their earlier weights in an unfolded map, unless the penalty wants them at 0.</summary>
    public void Restore(double[] weights, double[] biases, Conditioner inputs)
    {
        if (settings is { RegParam: > 0, Standardization: false, MaxIter: > 0 })
        {
            return;
        }

        IReadOnlyList<double> earlier = map.Weights;
        foreach (int position in inputs.Where(position => inputs.Scale[position] == 0))
        {
            for (int output = 0; output < biases.Length; output++)
            {
                int i = (position * biases.Length) + output;
                weights[i] = earlier[i];
                biases[output] -= earlier[i] * features.Mean[position];
            }
        }
    }
}

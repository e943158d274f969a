namespace SparkMl.Metrics;

/// <summary>Accumulates the errors of numeric predictions in constant memory.</summary>
/// <remarks>Not thread-safe: fill one per thread or partition, then <see cref="Merge"/> them.</remarks>
public sealed class RegressionErrors
{
    private CompensatedSum _squared;
    private CompensatedSum _absolute;
    private CompensatedSum _squaredLog;
    private Spread _labels;

    /// <summary>Adds one row. A NaN prediction makes every score NaN.</summary>
    /// <exception cref="ArgumentException">The true value is NaN or infinite.</exception>
    public void Add(double actual, double predicted) => Add(actual, predicted, 1);

    /// <summary>Adds one row that counts <paramref name="weight"/> times. A row of weight 0 is absent.</summary>
    /// <exception cref="ArgumentException">The true value is not finite, or the weight is negative or not finite.</exception>
    public void Add(double actual, double predicted, double weight)
    {
        Require.Weight(weight);
        if (weight == 0)
        {
            return;
        }

        if (!double.IsFinite(actual))
        {
            throw new ArgumentException($"The true value is {Describe(actual)}; it must be a finite number.", nameof(actual));
        }

        double error = predicted - actual;
        double logError = LogError(actual, predicted);
        _squared.Add(weight * error * error);
        _absolute.Add(weight * Math.Abs(error));
        _squaredLog.Add(weight * logError * logError);
        _labels.Add(actual, weight);
    }

    /// <summary>Adds a batch of rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or a true value is NaN or infinite.</exception>
    public void Add(ReadOnlySpan<double> actual, ReadOnlySpan<double> predicted) => AddBatch(actual, predicted, []);

    /// <summary>Adds a batch of weighted rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a true value or weight is not finite, or a weight is negative.</exception>
    public void Add(ReadOnlySpan<double> actual, ReadOnlySpan<double> predicted, ReadOnlySpan<double> weights)
    {
        Require.Weights(weights, actual.Length);
        AddBatch(actual, predicted, weights);
    }

    /// <summary>Adds the rows of another accumulator to this one.</summary>
    public void Merge(RegressionErrors other)
    {
        ArgumentNullException.ThrowIfNull(other);
        _squared.Merge(other._squared);
        _absolute.Merge(other._absolute);
        _squaredLog.Merge(other._squaredLog);
        _labels.Merge(other._labels);
    }

    /// <summary>The text of its report.</summary>
    public override string ToString() => Report().ToString();

    /// <summary>Writes its state, for another process of the same release to <see cref="Read"/> and merge.</summary>
    public void Write(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        _squared.Write(writer);
        _absolute.Write(writer);
        _squaredLog.Write(writer);
        _labels.Write(writer);
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static RegressionErrors Read(BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return new RegressionErrors
        {
            _squared = CompensatedSum.Read(reader),
            _absolute = CompensatedSum.Read(reader),
            _squaredLog = CompensatedSum.Read(reader),
            _labels = Spread.Read(reader),
        };
    }

    /// <summary>Scores the rows added so far.</summary>
    public RegressionReport Report()
    {
        double weight = _labels.Weight;
        return new RegressionReport(
            _labels, mse: _squared.Value / weight, mae: _absolute.Value / weight, rmsle: Math.Sqrt(_squaredLog.Value / weight), R2());
    }

    private void AddBatch(ReadOnlySpan<double> actual, ReadOnlySpan<double> predicted, ReadOnlySpan<double> weights)
    {
        Require.SameLength(actual, predicted);
        for (int i = 0; i < actual.Length; i++)
        {
            if (!double.IsFinite(actual[i]) && (weights.IsEmpty || weights[i] > 0))
            {
                throw new ArgumentException(
                    $"The true value at index {i} is {Describe(actual[i])}; it must be a finite number.", nameof(actual));
            }
        }

        for (int i = 0; i < actual.Length; i++)
        {
            Add(actual[i], predicted[i], weights.IsEmpty ? 1 : weights[i]);
        }
    }

    private double R2()
    {
        if (_labels.Count < 2)
        {
            return double.NaN;
        }

        // Constant labels leave nothing to explain. A NaN or infinite error still goes through the formula, to stay visible.
        if (_labels.SumOfSquares == 0 && double.IsFinite(_squared.Value))
        {
            return _absolute.Value == 0 ? 1 : 0;
        }

        return 1 - (_squared.Value / _labels.SumOfSquares);
    }

    /// <summary>ln(1 + predicted) - ln(1 + actual).</summary>
    private static double LogError(double actual, double predicted)
    {
        if (actual <= -1 || predicted <= -1)
        {
            return double.NaN;
        }

        // The logarithms of close values cancel, so those use ln(x / y) = 2 atanh((x - y) / (x + y)).
        double halfGap = (predicted - actual) / 2;
        double relativeGap = halfGap / (1 + actual + halfGap);
        return Math.Abs(relativeGap) < 0.5 ? 2 * Math.Atanh(relativeGap) : Math.Log(1 + predicted) - Math.Log(1 + actual);
    }

    private static string Describe(double nonFinite) => double.IsNaN(nonFinite) ? "missing (NaN)" : "infinite";
}

namespace SparkMl;

/// <summary>Trains a linear regression on Huber's loss, and with it the scale of the errors.</summary>
internal static class HuberTraining
{
    // Where most rows lie exactly on a line, the best scale is 0, at which the loss has no gradient. This is in spreads of the label.
    private const double LeastScale = 1e-7;

    // A label whose range is this many times wider than its bulk is measured by that bulk, since the fit will ignore the rest.
    private const double OutlyingRatio = 5;

    public static LinearRegressionModel Run(LinearRegression settings, Frame examples, Job job)
    {
        new NetworkMemory([], Lbfgs.Copies(settings.MaxIter) + Box.Copies, "Use fewer features.").Require(examples.Schema[0].Width, 1);
        CategoryIndices.WarnIfAmong(examples.Schema[0], settings.Name, job);
        examples = WideExamples.JoinForGradients(examples, job);
        using ISession session = (job with { Progress = null }).Open(examples);
        ExampleSummary seen = ExampleSummary.Of(session, examples, classify: false, job);
        var sample = new BulkSample(session, examples.Schema, seen.Features.Count);
        Bulk[] narrow = sample.Narrow(0, seen.Features, ExtremeValues.DrowningRatio);
        ExtremeValues.Warn(settings.Name, examples.Schema[0], seen.Features, narrow, LinearLearners.ExtremesRemedy, job);

        Conditioner label = Conditioner.FromSpreads([settings.FitIntercept ? seen.Label.Mean[0] : 0], [LinearTraining.Spread(seen.Label)])
            .MeasuredBy(sample.Narrow(1, seen.Label, OutlyingRatio), settings.FitIntercept, leastSpread: 0);
        double labelSpread = 1 / label.Scale[0];
        NetworkProblem problem = Pose(settings, seen.Features, label);
        var objective = NetworkObjective.Linear(session, problem, seen, job.Cpu);
        LinearStart? earlier = settings.Earlier is { } model ? new(settings, model.Weights, seen.Features) : null;
        (double[] point, TrainingSummary summary) = Minimize(settings, problem, objective, earlier, job);
        settings.WarnIfUnconverged(summary, searchesLines: true, job);

        VectorOps.Scale<double>(point, labelSpread);
        (double[] weights, double[] biases) = problem.Inputs.Unfold(point[..^1]);
        biases[0] += label.Origin[0];
        earlier?.Restore(weights, biases, problem.Inputs);
        summary = new TrainingSummary(summary.LossHistory.Select(loss => loss * labelSpread), summary.Iterations, summary.Converged);
        return new LinearRegressionModel(settings, examples.Schema[0], new LinearMap(weights, biases), summary) { Scale = point[^1] };
    }

    // The loss grows with the label's unit, and the penalty with its square.
    private static NetworkProblem Pose(LinearRegression settings, Moments features, Conditioner label)
    {
        double labelSpread = 1 / label.Scale[0];
        double[] deviations = features.Deviations(sample: true);
        double stiffness = Math.Sqrt(settings.RegParam * labelSpread);
        var inputs = Conditioner.Standardizing(
            features, settings.FitIntercept, i => settings.Standardization ? stiffness * deviations[i] : stiffness);
        return new NetworkProblem([inputs.Width, 1], inputs, null)
        {
            Label = label,
            HasBiases = settings.FitIntercept,
            HuberEpsilon = settings.Epsilon,
            Penalty = settings.PenaltyOn(inputs, features, sample: true, outputs: 1, labelSpread),
        };
    }

    private static Solution Minimize(LinearRegression settings, NetworkProblem problem, IObjective objective, LinearStart? earlier, Job job)
    {
        var bounds = Box.Open(problem.ParameterCount);
        bounds.Lower[^1] = LeastScale;
        var start = new double[problem.ParameterCount];
        start[^1] = 1;

        // An outlier adds any amount to the loss, but no more than another row to the gradient.
        var descent = new Descent(objective, problem.Penalty, settings.MaxIter, settings.Tol, job) { Bounds = bounds, SlopeUnit = 1 };
        start = earlier?.Choose(InUnitsOfLabel(settings.Earlier!, earlier.In(problem.Inputs), problem.Label), start, descent, job) ?? start;
        return new Lbfgs(descent).Minimize(start);
    }

    // A model of the squared error has no scale, and gets the usual one.
    private static double[] InUnitsOfLabel(LinearRegressionModel model, double[] parameters, Conditioner label)
    {
        parameters[^1] -= label.Origin[0];
        VectorOps.Scale<double>(parameters, label.Scale[0]);
        return [.. parameters, model.HasScale ? model.Scale * label.Scale[0] : 1];
    }
}

namespace SparkMl;

/// <summary>Trains a linear regression on standardised features and a standardised label, and converts it back.</summary>
internal static class LinearTraining
{
    private const int MaxNormalFeatures = 4096;

    public static LinearRegressionModel Run(LinearRegression settings, Frame examples, Job job)
    {
        int width = examples.Schema[0].Width;
        if (settings.Solver == LinearSolver.Normal && width > MaxNormalFeatures)
        {
            throw new ParameterException(
                $"The normal solver takes at most {Display.Count(MaxNormalFeatures)} features, not {Display.Count(width)}.");
        }

        bool normal = settings.Solver != LinearSolver.Lbfgs && width <= MaxNormalFeatures;
        if (normal)
        {
            NormalEquations.RequireRoom(width);
        }
        else
        {
            new NetworkMemory([], Lbfgs.Copies(settings.MaxIter), "Use fewer features.").Require(width, 1);
        }

        CategoryIndices.WarnIfAmong(examples.Schema[0], settings.Name, job);
        examples = WideExamples.JoinForGradients(examples, job);
        using ISession session = (normal ? job : job with { Progress = null }).Open(examples);
        ExampleSummary seen = ExampleSummary.Of(session, examples, classify: false, job);
        WarnOfExtremes(new BulkSample(session, examples.Schema, seen.Features.Count), examples.Schema, seen, job);
        double labelOrigin = settings.FitIntercept ? seen.Label.Mean[0] : 0;
        double labelSpread = Spread(seen.Label);
        var label = Conditioner.FromSpreads([labelOrigin], [labelSpread]);
        var inputs = Conditioner.Standardizing(seen.Features, settings.FitIntercept, _ => settings.LeastSpread(1 / labelSpread));
        Penalty penalty = settings.PenaltyOn(inputs, seen.Features, sample: false, outputs: 1, 1 / labelSpread);

        IObjective objective = normal
            ? new NormalEquations(session, inputs, label, seen.Features.Weight)
            : NetworkObjective.Linear(session, new([width, 1], inputs, null) { Label = label, HasBiases = false }, seen, job.Cpu);
        var descent = new Descent(objective, penalty, settings.MaxIter, settings.Tol, job);

        // A direct solve has no use for a start, but no iteration at all asks for the earlier model as it is.
        bool keepsEarlier = settings is { Earlier: not null, MaxIter: 0 };
        NormalEquations? direct = penalty.L1.Length == 0 && !keepsEarlier ? objective as NormalEquations : null;
        LinearStart? earlier = direct is null && settings.Earlier is { } model ? new(settings, model.Weights, seen.Features) : null;
        (double[] point, TrainingSummary summary) = direct is null
            ? Iterate(settings, descent, Start(earlier, inputs, labelSpread, descent, job), job)
            : SolveDirectly(settings, direct, descent, job);

        VectorOps.Scale<double>(point, labelSpread);
        point[^1] = keepsEarlier ? earlier!.In(inputs)[^1] : labelOrigin;
        (double[] weights, double[] biases) = inputs.Unfold(point);
        earlier?.Restore(weights, biases, inputs);
        summary = new TrainingSummary(
            summary.LossHistory.Select(loss => loss * labelSpread * labelSpread), summary.Iterations, summary.Converged);
        return new LinearRegressionModel(settings, examples.Schema[0], new LinearMap(weights, biases), summary);
    }

    /// <summary>A label's deviation. As in Spark, a constant one's size stands in for that.</summary>
    public static double Spread(Moments label) =>
        new[] { label.Deviations(sample: false)[0], Math.Abs(label.Mean[0]), 1 }.First(spread => spread > 1e-150);

    private static void WarnOfExtremes(BulkSample sample, Schema examples, ExampleSummary seen, Job job)
    {
        foreach ((int column, Moments moments) in new[] { seen.Features, seen.Label }.Index())
        {
            Bulk[] bulks = sample.Narrow(column, moments, ExtremeValues.DrowningRatio);
            ExtremeValues.Warn(LinearRegression.StageName, examples[column], moments, bulks, LinearLearners.ExtremesRemedy, job);
        }
    }

    private static Solution SolveDirectly(LinearRegression settings, NormalEquations equations, Descent descent, Job job)
    {
        if (settings.Earlier is not null)
        {
            job.Warn?.Invoke(
                $"{LinearRegression.StageName}: A direct solve gives the best fit to these rows alone, whatever the model had learned. " +
                "To move only part of the way there, set solver=l-bfgs and a low maxIter.");
        }

        // Any gradient above rounding is the label's share in a direction that the solve could not resolve.
        Position solved = descent.Start(equations.Solve(descent.Penalty.L2, job.Cpu));
        bool complete = solved.Slope.Max(Math.Abs) <= 1e-12 * (1 + solved.Point.Max(Math.Abs));
        if (!complete)
        {
            job.Warn?.Invoke(
                $"{LinearRegression.StageName}: Some features differ too little, beside their spread, to be told apart, " +
                "yet their difference bears on the label. Replace one of them by that difference.");
        }

        return descent.Finish(solved.Point, complete);
    }

    // On centred rows the best bias is 0, whatever the weights are.
    private static double[] Start(LinearStart? earlier, Conditioner inputs, double labelSpread, Descent descent, Job job)
    {
        var zeros = new double[inputs.Width + 1];
        if (earlier is null)
        {
            return zeros;
        }

        double[] point = earlier.In(inputs);
        VectorOps.Scale<double>(point, 1 / labelSpread);
        point[^1] = 0;
        return earlier.Choose(point, zeros, descent, job);
    }

    private static Solution Iterate(LinearRegression settings, Descent descent, double[] start, Job job)
    {
        Solution solution = new Lbfgs(descent).Minimize(start);
        settings.WarnIfUnconverged(solution.Summary, searchesLines: true, job);
        return solution;
    }
}

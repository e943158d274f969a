namespace SparkMl;

/// <summary>Trains a logistic regression as a network without hidden layers.</summary>
internal sealed class LogisticTraining(LogisticRegression settings, Frame examples, ISession session, ExampleSummary seen, Job job)
{
    // L-BFGS copes by itself with a bulk that is up to this many times narrower than its unit.
    private const double FlattenedRatio = 1000;

    // In units of the bulk, only an extreme row on the wrong side can make a gradient larger than this.
    private const double OpposedGradient = 1;

    private const double WarmStartTolerance = 1e-4;

    // The log loss's second derivative at a typical row of a fitted model. It is 0.25 at most.
    private const double UsualCurvature = 0.1;

    // With so many rows for each one in the sample, whitening costs a few passes at most.
    private const int RowsPerSampled = 16;

    private readonly int _outputs = settings.OutputsFor(seen.Classes!);

    private readonly LogisticBounds? _bounds =
        settings.HasBounds ? new(settings, seen.Features.Width, settings.OutputsFor(seen.Classes!)) : null;

    // Centring mixes the weights into the intercept, whose bounds would then be no box.
    private readonly bool _centers = settings.HasFreeIntercepts;

    private readonly LinearStart? _earlier = settings.Earlier is { } model ? new(settings, model.Weights, seen.Features) : null;

    // The other solvers' steps, and a standardised penalty, are defined by the deviation, extreme values and all.
    private bool FindsTrueMinimum => settings.Solver == LogisticSolver.Lbfgs && !(settings.Standardization && settings.RegParam > 0);

    private bool HasRareValues => WideExamples.ValuesPerRow(examples, job with { Progress = null }) < seen.Features.Width;

    public static LogisticRegressionModel Run(LogisticRegression settings, Frame examples, Job job)
    {
        CategoryIndices.WarnIfAmong(examples.Schema[0], settings.Name, job);
        int lbfgsCopies = Lbfgs.Copies(settings.MaxIter) + (settings.HasBounds ? Box.Copies : 0);
        NetworkMemory memory = settings.Solver == LogisticSolver.Lbfgs
            ? new([], lbfgsCopies, "Use fewer features or classes, or solver=sgd, which keeps no history.")
            : new([], NetworkMemory.PlainCopies, "Use fewer features or classes.");
        ClassList? learned = settings.Earlier?.Classes;
        memory.RequireBeforeReading(examples, classes => settings.OutputsFor(learned ?? classes), job);

        examples = settings.StepsInBatches ? MiniBatches.Shard(examples, job) : WideExamples.JoinForGradients(examples, job);
        using ISession session = (job with { Progress = null }).Open(examples);
        ExampleSummary seen = ExampleSummary.Of(session, examples, classify: true, job).AlignedTo(learned, settings, job);
        memory.Require(seen.Features.Width, settings.OutputsFor(seen.Classes!));
        return new LogisticTraining(settings, examples, session, seen, job).Train();
    }

    private LogisticRegressionModel Train()
    {
        var sample = new BulkSample(session, examples.Schema, seen.Features.Count);
        Bulk[] narrow = sample.Narrow(0, seen.Features, ExtremeValues.DrowningRatio);
        (Bulk[] restored, double[]? ordinaryFit) = Restore(narrow);
        WarnOfDrowned(narrow.Except(restored));

        NetworkProblem problem = Pose(restored);
        NetworkMemory.RequireForBlock(problem, seen.Features.Count / examples.PartitionCount);
        var objective = NetworkObjective.Linear(session, problem, seen, job.Cpu);
        if (restored.Length > 0)
        {
            // In units of the bulk, an extreme value may be beyond the range of floats.
            objective.Refine();
        }

        var descent = new Descent(objective, problem.Penalty, settings.MaxIter, settings.Tol, job) { Bounds = BoundsOf(problem) };
        double[] start = settings.Solver == LogisticSolver.Lbfgs ? ordinaryFit ?? Priors(problem) : new double[problem.ParameterCount];
        start = _earlier?.Choose(_earlier.In(problem.Inputs), start, descent, job) ?? start;
        (double[] point, TrainingSummary summary) = settings.Solver switch
        {
            LogisticSolver.Lbfgs => new Lbfgs(descent, restored.Length == 0 ? Whiten(sample, problem) : null).Minimize(start),
            LogisticSolver.GradientDescent => descent.GradientDescent(start, settings.StepSize ?? 1),
            _ => InBatches(objective, start),
        };

        // Bounds may well demand a model that is worse than guessing.
        if (_bounds is null)
        {
            Descent.RequireUseful(summary, seen.Classes!, wentOn: _earlier is not null);
        }

        settings.WarnIfUnconverged(summary, searchesLines: settings.Solver == LogisticSolver.Lbfgs, job);
        return new LogisticRegressionModel(settings, examples.Schema[0], seen.Classes!, InInputUnits(problem.Inputs, point), summary);
    }

    // Bounds and L1 hold single weights, which a whitened step would mix with the others. A sample tells little about rare values.
    private Whitening? Whiten(BulkSample sample, NetworkProblem problem)
    {
        bool isFree = _bounds is null && problem.Penalty.L1.Length == 0;
        bool pays = sample.DenseRows > seen.Features.Width && seen.Features.Count >= RowsPerSampled * sample.DenseRows;
        return isFree && pays && !HasRareValues ? Whitening.Of(sample.Rows, seen.Features, problem, UsualCurvature, job.Cpu) : null;
    }

    private Box BoundsOf(NetworkProblem problem) => _bounds?.On(problem.Inputs) ?? Box.None;

    private LinearMap InInputUnits(Conditioner inputs, double[] point)
    {
        (double[] weights, double[] biases) = inputs.Unfold(point);
        _earlier?.Restore(weights, biases, inputs);
        _bounds?.Enforce(weights, biases, inputs);
        if (_outputs > 1 && settings.HasFreeIntercepts)
        {
            // Only the differences between the classes' intercepts matter, so Spark makes them sum to 0.
            double mean = biases.Average();
            biases = Array.ConvertAll(biases, bias => bias - mean);
        }

        return new LinearMap(weights, biases);
    }

    /// <summary>Finds the flattened features that are best measured by their bulk, and a start for L-BFGS in those units.</summary>
    /// <remarks>
    /// An extreme row on the right side of the boundary costs nothing, so the minimum is that of the other rows, which the units of
    /// its range would hide. One on the wrong side really does hold the weight near 0. A fit without such rows tells which is which.
    /// </remarks>
    private (Bulk[] Restored, double[]? Start) Restore(Bulk[] narrow)
    {
        Func<int, double> quarterRange = Conditioner.QuarterRange(seen.Features);
        Bulk[] flattened = Array.FindAll(narrow, bulk => quarterRange(bulk.Position) > FlattenedRatio * bulk.Spread);
        if (flattened.Length == 0 || !FindsTrueMinimum)
        {
            return ([], null);
        }

        NetworkProblem problem = Pose(flattened);
        double[] start = FitOrdinaryRows(problem, flattened);
        var all = NetworkObjective.Linear(session, problem, seen, job.Cpu);
        all.Refine();
        var gradient = new double[start.Length];
        all.Evaluate(start, gradient);

        Range WeightsOf(Bulk bulk) => (bulk.Position * _outputs)..((bulk.Position + 1) * _outputs);
        Bulk[] restored = Array.FindAll(flattened, bulk => gradient[WeightsOf(bulk)].All(slope => Math.Abs(slope) < OpposedGradient));
        foreach (Bulk opposed in flattened.Except(restored))
        {
            start.AsSpan(WeightsOf(opposed)).Clear();
        }

        return (restored, restored.Length > 0 ? start : null);
    }

    private double[] FitOrdinaryRows(NetworkProblem problem, Bulk[] bulks)
    {
        Job quiet = job with { Progress = null };
        using ISession ordinary = quiet.Open(new ExtremeRowFilter(examples.Schema[0], bulks).Transform(examples));
        var objective = NetworkObjective.Linear(ordinary, problem, seen, job.Cpu);
        double tolerance = Math.Max(settings.Tol, WarmStartTolerance);
        var descent = new Descent(objective, problem.Penalty, settings.MaxIter, tolerance, quiet) { Bounds = BoundsOf(problem) };
        return new Lbfgs(descent).Minimize(Priors(problem)).Point;
    }

    private void WarnOfDrowned(IEnumerable<Bulk> bulks)
    {
        Func<int, double> quarterRange = Conditioner.QuarterRange(seen.Features);
        Bulk[] lost = [.. bulks.Where(bulk => !FindsTrueMinimum || quarterRange(bulk.Position) > FlattenedRatio * bulk.Spread)];
        ExtremeValues.Warn(settings.Name, examples.Schema[0], seen.Features, lost, LinearLearners.ExtremesRemedy, job);
    }

    private NetworkProblem Pose(Bulk[] measuredByBulk)
    {
        Conditioner inputs = Condition().MeasuredBy(measuredByBulk, _centers, settings.LeastSpread());
        var problem = new NetworkProblem([inputs.Width, _outputs], inputs, seen.Classes)
        {
            HasBiases = settings.FitIntercept,
            Penalty = settings.PenaltyOn(inputs, seen.Features, sample: true, _outputs),
        };
        return settings.StepsInBatches ? problem with { BlockSize = settings.BatchSize } : problem;
    }

    // L-BFGS reaches the same minimum in any units, so it gets those that suit it. The others' steps are defined in the user's.
    private Conditioner Condition()
    {
        if (settings.Solver == LogisticSolver.Lbfgs && settings.RegParam > 0 && HasRareValues)
        {
            return ByCurvature();
        }

        if (settings.Solver == LogisticSolver.Lbfgs)
        {
            Func<int, double> quarterRange = Conditioner.QuarterRange(seen.Features);
            double leastSpread = settings.LeastSpread();
            return Conditioner.Standardizing(seen.Features, _centers, i => Math.Max(quarterRange(i), leastSpread));
        }

        if (!settings.Standardization)
        {
            return Conditioner.Identity(seen.Features.Width);
        }

        // Every step changes every centred weight. A mean that is lost in a batch's own noise, as a rare feature's is, is not worth that.
        var inputs = Conditioner.Standardizing(seen.Features, _centers);
        return settings.StepsInBatches && HasRareValues ? inputs.CenteredOnlyBeyond(1 / Math.Sqrt(settings.BatchSize)) : inputs;
    }

    // Rare features differ far more in how often they occur than in their ranges. A penalty keeps the rarest from drowning out the rest.
    private Conditioner ByCurvature()
    {
        double[] deviations = seen.Features.Deviations(sample: false);
        double ridge = settings.Standardization ? 0 : settings.RegParam / UsualCurvature;
        return Conditioner.Standardizing(seen.Features, _centers, i => Math.Sqrt((deviations[i] * deviations[i]) + ridge));
    }

    private double[] Priors(NetworkProblem problem)
    {
        var point = new double[problem.ParameterCount];
        if (settings.FitIntercept)
        {
            seen.PriorScores(_outputs).CopyTo(point, point.Length - _outputs);
        }

        return point;
    }

    private Solution InBatches(NetworkObjective objective, double[] start)
    {
        UpdateRule rule = settings.Solver == LogisticSolver.Sgd ? UpdateRule.Sgd : UpdateRule.Adagrad;
        double stepSize = settings.StepSize ?? 0.5;
        var solver = new MiniBatches(rule, stepSize, settings.Seed, examples.PartitionCount, settings.MaxIter, settings.Tol);
        return solver.Minimize(session, objective, start, job);
    }
}

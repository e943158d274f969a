using SparkMl.Execution;

namespace SparkMl;

/// <summary>Trains a logistic regression as a network without hidden layers.</summary>
internal static class LogisticTraining
{
    public static LogisticRegressionModel Run(LogisticRegression settings, Frame examples, Job job)
    {
        bool inBatches = settings.StepsInBatches;
        examples = inBatches ? MiniBatches.Shard(examples) : examples;
        using ISession session = (job with { Progress = null }).Open(examples);
        Survey survey = Survey.Of(session, examples.Schema, classify: true);
        int outputs = settings.OutputsFor(survey.Classes!);

        Conditioner inputs = Condition(settings, survey);
        var problem = new NetworkProblem([inputs.Width, outputs], inputs, survey.Classes)
        {
            HasBiases = settings.FitIntercept,
            Penalty = settings.PenaltyOn(inputs, survey.Features.Deviations(sample: true), outputs),
        };
        var objective =
            new NetworkObjective(session, inBatches ? problem with { BlockSize = settings.BatchSize } : problem, survey.Features);
        var descent = new Descent(objective, problem.Penalty, settings.MaxIter, settings.Tol, job);
        var zero = new double[problem.ParameterCount];
        (double[] point, TrainingSummary summary) = settings.Solver switch
        {
            LogisticSolver.Lbfgs =>
                new Lbfgs(descent).Minimize(settings.FitIntercept ? [.. zero[..^outputs], .. survey.PriorScores(outputs)] : zero),
            LogisticSolver.GradientDescent => descent.GradientDescent(zero, settings.StepSize ?? 1),
            _ => InBatches(
                settings, descent, zero, rule => new MiniBatches(session, objective, examples.PartitionCount, rule, settings.Seed)),
        };
        descent.RequireUseful(survey.Classes!);
        summary.WarnIfUnconverged(settings.Name, job);

        (double[] weights, double[] biases) = inputs.Unfold(point);
        if (outputs > 1)
        {
            // Only the differences between the classes' intercepts matter, so Spark makes them sum to 0.
            double mean = biases.Average();
            biases = Array.ConvertAll(biases, bias => bias - mean);
        }

        return new LogisticRegressionModel(settings, examples.Schema[0], survey.Classes!, new LinearMap(weights, biases), summary);
    }

    // L-BFGS reaches the same minimum in any units, so it gets those that suit it. The others' steps are defined in the user's.
    private static Conditioner Condition(LogisticRegression settings, Survey survey)
    {
        Func<int, double> quarterRange = Conditioner.QuarterRange(survey.Features);
        return settings.Solver == LogisticSolver.Lbfgs
            ? Conditioner.Standardizing(survey.Features, settings.FitIntercept, i => Math.Max(quarterRange(i), settings.LeastSpread()))
            : settings.Standardization ? Conditioner.Standardizing(survey.Features, settings.FitIntercept)
            : Conditioner.Identity(survey.Features.Width);
    }

    private static Solution InBatches(LogisticRegression settings, Descent descent, double[] start, Func<UpdateRule, MiniBatches> create)
    {
        bool plain = settings.Solver == LogisticSolver.Sgd;
        MiniBatches batches = create(plain ? UpdateRule.Sgd : UpdateRule.Adagrad);
        return descent.Iterate(
            start,
            position => batches.Pass(position.Point, (settings.StepSize ?? 0.5) / (plain ? Math.Sqrt(descent.Iterations + 1) : 1)).Point);
    }
}

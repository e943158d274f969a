using System.Runtime.ExceptionServices;

namespace SparkMl;

/// <summary>Fits one candidate after another on a fold, and keeps the leading stages that the next one has in common.</summary>
internal sealed class FoldFitter(Frame data, Fold fold)
{
    private readonly Fold _start = new(fold.Training.Cache(), fold.Validation.Cache());
    private readonly List<Step> _steps = [];
    private ThresholdNarrower? _narrower;

    /// <summary>Whether it learns from only a part of the data.</summary>
    public bool HoldsOutRows => fold.Training != data;

    /// <summary>The latest candidate's models, as far as they could be fitted.</summary>
    public IEnumerable<Transformer> Models => _steps.Select(step => step.Model).OfType<Transformer>();

    /// <summary>What fitting those models warned of.</summary>
    public IEnumerable<string> Warnings =>
        _steps.Where(step => step.Variant.Stage is Estimator).SelectMany(step => step.Model?.Warnings ?? []);

    /// <summary>The rows that the latest candidate's last learner got.</summary>
    public Fold LearnerRows =>
        _steps.FindLastIndex(step => step.Variant.Stage.FindGoal() is not null) is > 0 and int last ? _steps[last - 1].Output! : _start;

    /// <summary>The validation rows as the latest candidate transforms them.</summary>
    public Frame Scored => (_steps.LastOrDefault()?.Output ?? _start).Validation;

    /// <summary>Fits a candidate, and returns <see cref="Scored" />.</summary>
    public Frame Fit(Candidate candidate, Job job)
    {
        Pipeline pipeline = candidate.Pipeline;
        if (HoldsOutRows)
        {
            _narrower ??= new ThresholdNarrower(data, _start.Training, job);
            pipeline = (Pipeline)_narrower.Narrow(pipeline);
        }

        Fold rows = _start;
        foreach ((int position, Variant variant) in candidate.Stages.Index())
        {
            Step? last = _steps.ElementAtOrDefault(position);
            if (last?.Variant.Key != variant.Key)
            {
                Transformer? learned = last?.Variant.FitKey == variant.FitKey ? last.Learned : null;
                _steps.RemoveRange(position, _steps.Count - position);
                _steps.Add(Fit(variant with { Stage = pipeline.Stages[position] }, learned, rows, job));
            }

            _steps[position].Failure?.Throw();
            rows = _steps[position].Output!;
        }

        return Scored;
    }

    private static Step Fit(Variant variant, Transformer? learned, Fold rows, Job job)
    {
        try
        {
            Transformer? reused = learned is null ? null : Decisions.TryApply(variant.Stage, learned);
            Transformer model = reused ?? variant.Stage.Fit(rows.Training, job);
            var output = new Fold(model.Transform(rows.Training).Cache(), model.Transform(rows.Validation).Cache());
            return new Step(variant, model) { Model = model, Output = output };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            (error as SparkMlException)?.Blame(variant.Stage.Name);

            // The failure is kept like a model, so that the trials which share the stage do not fit it again.
            return new Step(variant, learned) { Failure = ExceptionDispatchInfo.Capture(error) };
        }
    }

    /// <summary>A stage's outcome. <c>Learned</c> can take other thresholds, even if the variant's own were refused.</summary>
    private sealed record Step(Variant Variant, Transformer? Learned)
    {
        public Transformer? Model { get; init; }

        public Fold? Output { get; init; }

        public ExceptionDispatchInfo? Failure { get; init; }
    }
}

using System.Collections;
using System.Collections.ObjectModel;
using System.Globalization;
using System.Text.Json.Serialization;

namespace SparkMl;

/// <summary>How one point of a grid did.</summary>
[JsonConverter(typeof(TrialConverter))]
public sealed class Trial
{
    internal Trial(Candidate candidate) => Candidate = candidate;

    /// <summary>The value of each axis, in the order of the axes.</summary>
    public IReadOnlyDictionary<string, object?> Parameters => field ??= new ReadOnlyDictionary<string, object?>(Candidate.Parameters);

    /// <summary>The stages with those values, ready to be fitted on other data.</summary>
    public Pipeline Pipeline => field ??= Candidate.Pipeline;

    /// <summary>The mean of the folds' scores, or NaN if it failed.</summary>
    public double Score => Error is null ? Mean(FoldScores) : double.NaN;

    /// <summary>The standard deviation of the folds' scores: 0 for a single one, and NaN if it failed.</summary>
    public double Spread
    {
        get
        {
            // Measuring from one of the scores makes the spread of equal scores exactly 0.
            double origin = FoldScores.FirstOrDefault(score => !double.IsNaN(score));
            double mean = Mean(FoldScores.Select(score => score - origin));
            return Error is null ? Math.Sqrt(Mean(FoldScores.Select(score => Math.Pow(score - origin - mean, 2)))) : double.NaN;
        }
    }

    /// <summary>The score on each fold, up to any that failed. NaN for a fold that is left out, as it lacks a class to score.</summary>
    public IReadOnlyList<double> FoldScores => field ??= Scores.AsReadOnly();

    /// <summary>Why it failed, or null.</summary>
    public Exception? Error { get; internal set; }

    /// <summary>The wall time that it took. A fit that trials share counts for the first that needed it.</summary>
    public TimeSpan Time { get; internal set; }

    internal Candidate Candidate { get; set; }

    internal List<double> Scores { get; } = [];

    /// <summary>Those of its latest fit.</summary>
    internal string[] Warnings { get; set; } = [];

    /// <summary>Why folds are left out, if any are.</summary>
    internal string? WhySkipped { get; set; }

    /// <summary>The values, as in <c>k=5, distance=cosine</c>.</summary>
    public override string ToString() => string.Join(", ", Parameters.Select(axis => $"{Display.Printable(axis.Key)}={Show(axis.Value)}"));

    /// <summary>The mean of the scores that are defined, or NaN if none is.</summary>
    internal static double Mean(IEnumerable<double> scores) =>
        scores.Where(score => !double.IsNaN(score)).DefaultIfEmpty(double.NaN).Average();

    internal static string Show(object? value) => value switch
    {
        null => "none",
        string text => Display.Printable(text),
        IStage stage => Show(stage.Name),
        ISaveable plugin => Show(plugin.Name),
        IEnumerable list => string.Join('/', list.Cast<object?>().Select(Show)),
        _ => Show(Convert.ToString(value, CultureInfo.InvariantCulture)),
    };
}

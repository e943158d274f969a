using System.Collections;
using System.Collections.ObjectModel;
using System.Globalization;

namespace SparkMl;

/// <summary>How one point of a grid did.</summary>
public sealed class Trial
{
    internal Trial(Candidate candidate, List<double> scores, Exception? error, TimeSpan time)
    {
        (Parameters, Pipeline) = (new ReadOnlyDictionary<string, object?>(candidate.Parameters), candidate.Pipeline);
        (FoldScores, Error, Time) = (scores.AsReadOnly(), error, time);
    }

    /// <summary>The value of each axis, in the order of the axes.</summary>
    public IReadOnlyDictionary<string, object?> Parameters { get; }

    /// <summary>The stages with those values, ready to be fitted on other data.</summary>
    public Pipeline Pipeline { get; }

    /// <summary>The mean of the folds' scores, or NaN if it failed.</summary>
    public double Score => Error is null ? FoldScores.Average() : double.NaN;

    /// <summary>The score on each fold, up to any that failed.</summary>
    public IReadOnlyList<double> FoldScores { get; }

    /// <summary>Why it failed, or null.</summary>
    public Exception? Error { get; }

    /// <summary>The wall time that it took. A fit that trials share counts for the first that needed it.</summary>
    public TimeSpan Time { get; }

    /// <summary>The values, as in <c>k=5, distance=cosine</c>.</summary>
    public override string ToString() => string.Join(", ", Parameters.Select(axis => $"{Display.Printable(axis.Key)}={Show(axis.Value)}"));

    internal static string Show(object? value) => value switch
    {
        null => "none",
        string text => Display.Printable(text),
        IStage stage => Show(stage.Name),
        Persistence.ISaveable plugin => Show(plugin.Name),
        IEnumerable list => string.Join('/', list.Cast<object?>().Select(Show)),
        _ => Show(Convert.ToString(value, CultureInfo.InvariantCulture)),
    };
}

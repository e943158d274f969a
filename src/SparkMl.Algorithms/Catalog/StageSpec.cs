using System.Globalization;
using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>Makes estimators from text such as <c>knn:k=5,distance=cosine</c>, as the command line takes them.</summary>
public static class StageSpec
{
    private static readonly OrderedDictionary<string, Func<IParameterTable>> Tables = new(
        TreeCatalog.Tables, StringComparer.OrdinalIgnoreCase)
    {
        [StandardScaler.StageName] = () => StandardScaler.Table,
        [MinMaxScaler.StageName] = () => MinMaxScaler.Table,
        [MaxAbsScaler.StageName] = () => MaxAbsScaler.Table,
        [RobustScaler.StageName] = () => RobustScaler.Table,
        [Normalizer.StageName] = () => Normalizer.Table,
        [Binarizer.StageName] = () => Binarizer.Table,
        [VectorIndexer.StageName] = () => VectorIndexer.Table,
        [Pca.StageName] = () => Pca.Table,
        [KnnClassifier.StageName] = () => KnnClassifier.Table,
        [KnnRegressor.StageName] = () => KnnRegressor.Table,
        [NearestNeighbors.StageName] = () => NearestNeighbors.Table,
        [LogisticRegression.StageName] = () => LogisticRegression.Table,
        [LinearRegression.StageName] = () => LinearRegression.Table,
        [NaiveBayes.StageName] = () => NaiveBayes.Table,
        [MultilayerPerceptronClassifier.StageName] = () => MultilayerPerceptronClassifier.Table,
        [OneVsRest.StageName] = () => OneVsRest.Table,
        [VotingClassifier.StageName] = () => VotingClassifier.Table,
    };

    /// <summary>The stages that a spec can name.</summary>
    public static IEnumerable<string> Names => Tables.Keys;

    /// <summary>A stage's keys, with their defaults.</summary>
    public static JsonObject Defaults(string name) => TableOf(name).ToJson(TableOf(name).Defaults);

    /// <summary>Parses <c>name</c> or <c>name:key=value,key=value</c>.</summary>
    /// <param name="spec">The text.</param>
    /// <param name="labelCol">The label column, for a stage that learns from one.</param>
    /// <param name="seed">The seed, for a stage that draws random numbers and whose spec has none.</param>
    /// <param name="members">The classifiers inside a stage that combines others.</param>
    /// <exception cref="ParameterException">The name or a key is unknown, or a value is malformed.</exception>
    public static Estimator Parse(string spec, string labelCol = ColumnNames.Label, long seed = 0, IReadOnlyList<IStage>? members = null)
    {
        string[] parts = spec.Split(':', 2, StringSplitOptions.TrimEntries);
        IParameterTable table = TableOf(parts[0]);
        (string Key, string Value)[] wiring = [("labelCol", labelCol), ("seed", seed.ToString(CultureInfo.InvariantCulture))];
        try
        {
            return wiring.Where(pair => table.Keys.Contains(pair.Key))
                .Concat(Pairs(parts.Length > 1 ? parts[1] : ""))
                .Aggregate(WithMembers(table.Defaults, members ?? []), (estimator, pair) => table.Set(estimator, pair.Key, pair.Value));
        }
        catch (ParameterException error) when (error.Blame(table.Defaults.Name))
        {
            throw;
        }
    }

    /// <summary>Takes the axes, such as <c>k=3|5|9</c>, out of a spec. The spec that remains has the first value of each.</summary>
    /// <exception cref="ParameterException">The name is unknown, or the text is malformed.</exception>
    public static (string Spec, IReadOnlyList<(string Key, string[] Values)> Axes) SplitAxes(string spec)
    {
        string[] parts = spec.Split(':', 2, StringSplitOptions.TrimEntries);
        string name = TableOf(parts[0]).Defaults.Name;
        try
        {
            (string Key, string[] Values)[] all =
                [.. Pairs(parts.Length > 1 ? parts[1] : "").Select(pair => (pair.Key, Alternatives(pair.Key, pair.Value)))];
            return (
                $"{name}:{string.Join(',', all.Select(axis => $"{axis.Key}={axis.Values[0]}"))}",
                Array.FindAll(all, axis => axis.Values.Length > 1));
        }
        catch (ParameterException error) when (error.Blame(name))
        {
            throw;
        }
    }

    /// <summary>An estimator of a kind that a spec can name, with one parameter set from text.</summary>
    /// <exception cref="ParameterException">The stage or the key is unknown, or the value is malformed.</exception>
    public static Estimator Set(Estimator estimator, string key, string value)
    {
        try
        {
            return (FindTable(estimator) ?? throw new ParameterException("Its parameters cannot be set from text."))
                .Set(estimator, key, value);
        }
        catch (ParameterException error) when (error.Blame(estimator.Name))
        {
            throw;
        }
    }

    /// <summary>An estimator's table, unless a spec cannot name it.</summary>
    internal static IParameterTable? FindTable(Estimator estimator) =>
        Tables.GetValueOrDefault(estimator.Name)?.Invoke() is { } table && table.Defaults.GetType() == estimator.GetType() ? table : null;

    private static string[] Alternatives(string key, string text) =>
        text.Split('|', StringSplitOptions.TrimEntries) is var values && !values.Contains("")
            ? values
            : throw new ParameterException($"{Display.Quote(key)} has an empty value in {Display.Quote(text)}.");

    private static Estimator WithMembers(Estimator estimator, IReadOnlyList<IStage> members) => estimator switch
    {
        OneVsRest oneVsRest => oneVsRest with
        {
            Classifier = members is [IStage only]
                ? only
                : throw new ParameterException("It needs exactly one member, a binary classifier."),
        },
        VotingClassifier voter => voter with
        {
            Members = members.Count > 0 ? members : throw new ParameterException("It needs at least one member."),
        },
        _ => estimator,
    };

    private static IParameterTable TableOf(string name) => Tables.TryGetValue(name, out Func<IParameterTable>? table)
        ? table()
        : throw new ParameterException($"There is no stage {Display.Quote(name)}. The stages are {string.Join(", ", Names)}.");

    private static IEnumerable<(string Key, string Value)> Pairs(string text)
    {
        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (string pair in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [string key, { Length: > 0 } value])
            {
                throw new ParameterException($"{Display.Quote(pair)} is not of the form key=value.");
            }

            yield return seen.Add(key) ? (key, value) : throw new ParameterException($"{Display.Quote(key)} is given twice.");
        }
    }
}

namespace SparkMl;

/// <summary>Keeps the label out of the features, where columns are computed from it or it from others.</summary>
internal sealed class LabelGuard
{
    private readonly OrderedDictionary<string, Origin> _columns = [];
    private readonly Origin[] _labels;
    private readonly IStage[] _later;

    /// <param name="computed">The columns that are computed ahead of the featurizer, in order.</param>
    /// <param name="later">The stages after it.</param>
    public LabelGuard(IEnumerable<(string Name, Expr Value)> computed, IStage[] later)
    {
        foreach ((string name, Expr value) in computed)
        {
            HashSet<Origin> sources = [.. value.Columns.Select(Find).SelectMany(read => read.Sources.Append(read))];
            _columns[name] = new Origin(name, IsComputed: true, sources);
        }

        _labels = [.. later.SelectMany(stage => stage.ColumnsFor(ColumnRole.Label)).Select(Find)];
        _later = later;
    }

    /// <summary>The featurizer without the columns that a label is computed from, unless it asks for them by name.</summary>
    /// <exception cref="ParameterException">One of its features is computed from the label.</exception>
    public TableFeaturizer Protect(TableFeaturizer featurizer)
    {
        HashSet<string>? askedFor = featurizer.InputCols is { } names ? NamesOf(names) : null;
        string[] sources = [.. _labels.SelectMany(label => label.Sources).Select(source => source.Name).Except(askedFor ?? [])];
        HashSet<string> leftOut = NamesOf([.. sources, .. featurizer.Except ?? []]);
        leftOut.UnionWith(NamesOf(_later.SelectMany(StageColumns.SideColumns)).Except(askedFor ?? []));
        leftOut.UnionWith(_labels.Select(label => label.Name));

        Origin[] answers = [.. _labels.SelectMany(label => AnswersOf(label).Where(one => askedFor?.Contains(one.Name) != true))];
        bool IsFeature(Origin column) => !leftOut.Contains(column.Name) && askedFor?.Contains(column.Name) != false;
        foreach (Origin feature in _columns.Values.Where(IsFeature))
        {
            if (Array.Find(answers, feature.Sources.Contains) is { } answer)
            {
                throw new ParameterException(
                    $"The feature {Display.Quote(feature.Name)} is computed from {Display.Quote(answer.Name)}, which would give the " +
                    "answer away. Compute it from other columns, or leave it out with --ignore (TableFeaturizer.Except).");
            }
        }

        string[] further = [.. sources.Except(_labels.Select(label => label.Name))];
        return further.Length > 0 ? featurizer with { Except = [.. (featurizer.Except ?? []).Union(further)] } : featurizer;
    }

    // A label that is made of one column gives that column away, and so does one that takes a column's place.
    private static IEnumerable<Origin> AnswersOf(Origin label)
    {
        Origin[] raw = [.. label.Sources.Where(source => !source.IsComputed)];
        return raw.Where(source => raw.Length == 1 || source.Name == label.Name).Prepend(label);
    }

    private HashSet<string> NamesOf(IEnumerable<string> names) => [.. names.Select(name => Known(name)?.Name ?? name)];

    private Origin? Known(string name) => _columns.GetValueOrDefault(name)
        ?? _columns.Values.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    // The data's columns are not known yet, so any name that nothing computes is taken for one.
    private Origin Find(string name)
    {
        Origin column = Known(name) ?? new Origin(name, IsComputed: false, Sources: []);
        _columns.TryAdd(column.Name, column);
        return column;
    }

    /// <summary>One version of a column, with all that it is computed from, directly or not.</summary>
    private sealed record Origin(string Name, bool IsComputed, HashSet<Origin> Sources);
}

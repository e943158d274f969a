namespace SparkMl.Cli;

/// <summary>The stages and members that a call names, and how each of them gets the features that it needs.</summary>
internal sealed class Recipe
{
    private readonly Part[] _members;
    private readonly Part[] _stages;

    public Recipe(string[] stages, string[] members, string label, long seed)
    {
        _members = Array.ConvertAll(members, spec => Part.Parse(spec, label, seed, []));
        _stages = Array.ConvertAll(stages, spec => Part.Parse(spec, label, seed, [.. _members.Select(member => member.Stage)]));
        if (members.Length > 0 && !_stages.Any(part => TakesMembers(part.Stage)))
        {
            throw new UsageException("--member needs a stage that takes members.");
        }

        Variants = [.. _stages.Concat(_members).SelectMany(part => part.Variants())];
    }

    /// <summary>Every stage and member, and each again with every value of its axes.</summary>
    public Estimator[] Variants { get; }

    public bool HasAxes => _stages.Concat(_members).Any(part => part.Axes.Count > 0);

    public bool Predicts => _stages.Any(part => part.Stage is ILearner);

    /// <summary>Whether the table's features go to trees alone, which take missing values and categories as they are.</summary>
    public bool FeedsOnlyTrees => Readers.All(reader => reader is ITreeLearner);

    private IEnumerable<IStage> Readers => TakesMembers(_stages[0].Stage) ? _members.Select(member => member.Stage) : [_stages[0].Stage];

    /// <summary>The whole pipeline, from the table on.</summary>
    public Pipeline Pipeline(TableFeaturizer featurizer, Schema table) => (Pipeline)Grid(featurizer, table).Estimator;

    /// <summary>The whole pipeline, with its axes.</summary>
    public ParamGrid Grid(TableFeaturizer featurizer, Schema table)
    {
        (Part[] stages, Part[] members) = ([.. _stages], _members);
        IStage[] lead = [featurizer with { ForTrees = FeedsOnlyTrees }];
        if (!FeedsOnlyTrees && Readers.Any(reader => reader is ITreeLearner) && stages[0].Stage is VotingClassifier voter)
        {
            // No one vector suits both trees and the rest, so the trees get their own.
            string column = Unused("treeFeatures", table);
            lead =
            [
                featurizer with { ForTrees = true, OutputCol = column },
                featurizer with { Except = [.. featurizer.Except ?? [], column] },
            ];
            members = Array.ConvertAll(members, member =>
                member.Stage is ITreeLearner ? member with { Stage = StageSpec.Set(member.Stage, "featuresCol", column) } : member);
            stages[0] = stages[0] with { Stage = voter with { Members = [.. members.Select(member => member.Stage)] } };
        }

        Part[] parts = [.. stages, .. members];
        var grid = new ParamGrid(new Pipeline([.. lead, .. stages.Select(part => part.Stage)]));
        foreach ((int index, Part part) in parts.Index())
        {
            int namesakes = parts[..index].Count(earlier => earlier.Stage.Name == part.Stage.Name);
            string name = namesakes == 0 ? part.Stage.Name : $"{part.Stage.Name}#{namesakes + 1}";
            foreach ((string key, string[] values) in part.Axes)
            {
                grid = grid.Add(part.Stage, $"{name}.{key}", values, (stage, value) => StageSpec.Set(stage, key, value));
            }
        }

        return grid;
    }

    private static string Unused(string name, Schema table) => table.Find(name) is null ? name : Unused($"{name}_", table);

    private static bool TakesMembers(IStage stage) => stage is OneVsRest or VotingClassifier;

    /// <summary>One spec: its stage, with the first value of each axis.</summary>
    private sealed record Part(Estimator Stage, IReadOnlyList<(string Key, string[] Values)> Axes)
    {
        public static Part Parse(string text, string label, long seed, IStage[] members)
        {
            (string spec, IReadOnlyList<(string, string[])> axes) = StageSpec.SplitAxes(text);
            return new Part(StageSpec.Parse(spec, label, seed, members), axes);
        }

        public IEnumerable<Estimator> Variants() =>
            Axes.SelectMany(axis => axis.Values, (axis, value) => StageSpec.Set(Stage, axis.Key, value)).Prepend(Stage);
    }
}

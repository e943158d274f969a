using System.CommandLine;
using System.Globalization;

namespace SparkMl.Cli;

/// <summary>The options that describe a pipeline: its stages, its label, and how the table becomes features.</summary>
internal sealed class PipelineOptions
{
    private readonly Option<string> _label =
        new("--label") { Description = "The column to predict; by default 'label'.", HelpName = "COL" };
    private readonly Option<string> _features = new("--features") { Description = "Use only these columns as features.", HelpName = "A,B" };
    private readonly Option<string> _ignore = new("--ignore") { Description = "Do not use these columns as features.", HelpName = "A,B" };
    private readonly Option<string> _categorical =
        new("--categorical") { Description = "Take the numbers in these columns as categories.", HelpName = "A,B" };
    private readonly Option<string> _impute =
        new("--impute") { Description = "For missing numbers: mean, median, mode or a number.", HelpName = "HOW" };
    private readonly Option<bool> _dropUnlabelled = new("--drop-unlabelled") { Description = "Leave out the rows without a label." };
    private readonly Option<string[]> _members = new("--member")
    {
        Description = "A classifier inside vote or ovr, once per member.",
        HelpName = "SPEC",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<string[]> _stages = new("--stage")
    {
        Description = $"name or name:key=value,key=value, once per stage, in order. Stages: {string.Join(", ", StageSpec.Names)}.",
        HelpName = "SPEC",
        Required = true,
        AllowMultipleArgumentsPerToken = true,
    };

    public Option[] All => [_stages, _members, _label, _features, _ignore, _categorical, _impute, _dropUnlabelled];

    public string Label(ParseResult call) => call.GetValue(_label) ?? ColumnNames.Label;

    /// <summary>The rows to learn from: all of them, or with <c>--drop-unlabelled</c> those that have a label.</summary>
    public Frame Labelled(Frame data, ParseResult call, Job job)
    {
        if (!call.GetValue(_dropUnlabelled))
        {
            return data;
        }

        string[] labels = [.. Parse(call, seed: 0).Variants.OfType<ILearner>().Select(learner => learner.LabelCol).Distinct()];
        return data.DropMissing(labels.DefaultIfEmpty(Label(call)).Select(label => RequireLabel(label, data.Schema)));
    }

    /// <summary>Parses the stages, which can be done before any data is read.</summary>
    public Recipe Parse(ParseResult call, long seed) =>
        new(call.GetRequiredValue(_stages), call.GetValue(_members) ?? [], Label(call), seed);

    /// <summary>The stage that makes features of all the columns that the other stages do not use in another role.</summary>
    public TableFeaturizer Featurizer(ParseResult call, Recipe recipe, Schema schema, Job job, params string?[] reserved)
    {
        if (recipe.FeedsOnlyTrees && call.GetValue(_impute) is not null)
        {
            job.Warn?.Invoke("--impute has no effect, since trees take missing values as they are.");
        }

        Estimator[] all = recipe.Variants;
        string?[] otherRoles =
        [
            .. reserved,
            call.GetValue(_label) ?? schema.Find(ColumnNames.Label)?.Name,
            .. all.OfType<ILearner>().Select(learner => RequireLabel(learner.LabelCol, schema)),
            .. all.OfType<IWeightedLearner>().Select(learner => learner.WeightCol),
            .. all.OfType<IBoostingLearner>().Select(learner => learner.ValidationIndicatorCol),
        ];
        string[]? features = ColumnList.Parse(call.GetValue(_features), schema);
        if (features?.Any(name => schema.Find(name) is { } column && column == schema.Find(Label(call))) == true)
        {
            throw new UsageException($"--features names the label '{Label(call)}', which would give the answer away.");
        }

        string[] except = [.. otherRoles.OfType<string>().Concat(ColumnList.Parse(call.GetValue(_ignore), schema) ?? []).Distinct()];
        string[]? categorical = ColumnList.Parse(call.GetValue(_categorical), schema);
        var featurizer = new TableFeaturizer { InputCols = features, Except = except, Categorical = categorical };
        return call.GetValue(_impute) switch
        {
            null or "mean" => featurizer,
            "median" => featurizer with { Strategy = ImputeStrategy.Median },
            "mode" => featurizer with { Strategy = ImputeStrategy.Mode },
            string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double constant) =>
                featurizer with { Strategy = ImputeStrategy.Constant, FillValue = constant },
            string other => throw new UsageException($"--impute must be mean, median, mode or a number, not '{other}'."),
        };
    }

    private static string RequireLabel(string name, Schema schema) => schema.Find(name)?.Name switch
    {
        null when name == ColumnNames.Label =>
            throw new SchemaException(
                $"There is no column 'label'. Name the column to predict with --label, such as '{schema[^1].Name}'. If that is no " +
                "column's name, see how 'sparkml describe --data' reads the file, and correct it with --separator or --skip-lines."),
        ColumnNames.Features =>
            throw new SchemaException("The label cannot be called 'features', which is the name of the feature vector."),
        _ => schema[name].Name,
    };
}

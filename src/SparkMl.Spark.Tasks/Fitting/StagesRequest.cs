using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl.Spark.Tasks;

/// <summary>A pipeline as the Python package asks for it: the specs of <c>sparkml fit</c>, and the names of columns.</summary>
internal static class StagesRequest
{
    private const string RawPredictionKey = "rawPredictionCol";

    public static Func<Schema, IStage> Parse(JsonObject request, Registry registry)
    {
        var spec = new PipelineSpec(Texts(request["stages"]!))
        {
            Members = Texts(request["members"]!),
            Computed = request["computedCols"] is { } computed ? Texts(computed) : [],
            Featurizer = new TableFeaturizer { InputCols = Texts(request["featuresCols"]!) },
            LabelCol = (string)request["labelCol"]!,
            Seed = (long)request["seed"]!,
        };
        if (spec.ToGrid(registry) is not { Count: 1, Estimator: IStage pipeline })
        {
            throw new ParameterException("A value such as 3|5|9 is an axis. Give those to a ParamGridBuilder.");
        }

        IStage[] stages = [.. pipeline.Children()];
        stages[^1] = WithRawPrediction(stages[^1]);
        if ((string?)request["weightCol"] is { } weight)
        {
            stages[^1] = Weighted(stages[^1], weight);
        }

        return _ => pipeline.WithChildren(stages);
    }

    private static string[] Texts(JsonNode list) => [.. list.AsArray().Select(text => (string)text!)];

    // MLlib's evaluator of two classes reads it.
    private static IStage WithRawPrediction(IStage stage) =>
        StageDescriptor.Of(stage)?.Find(RawPredictionKey) is { } parameter && parameter.Get(stage) is null
            ? parameter.Set(stage, "rawPrediction")
            : stage;

    // A stage that ignored the weights would give another model without a word.
    private static IStage Weighted(IStage stage, string column)
    {
        if (StageDescriptor.Of(stage)?.Find(ColumnRole.Weight) is { } parameter)
        {
            return parameter.Set(stage, column);
        }

        return stage.Children() is { Count: > 0 } members
            ? stage.WithChildren([.. members.Select(member => Weighted(member, column))])
            : throw new ParameterException($"weightCol is set, but {stage.Name} takes no weights.");
    }
}

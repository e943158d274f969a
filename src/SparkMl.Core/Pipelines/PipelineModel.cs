using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Fitted stages that apply in order.</summary>
public sealed class PipelineModel : Transformer
{
    internal const string StageName = "pipeline";

    /// <summary>Chains fitted stages.</summary>
    /// <exception cref="SchemaException">A stage cannot read what an earlier one writes.</exception>
    public PipelineModel(params IEnumerable<Transformer> stages)
        : this([.. stages])
    {
    }

    private PipelineModel(Transformer[] stages)
        : base(OutsideInputs(stages), stages.Aggregate(new Schema(), (written, stage) => written.With(stage.Outputs)))
    {
        Stages = stages;
        _ = TransformSchema(Inputs);
    }

    /// <summary>The stages, in order.</summary>
    public IReadOnlyList<Transformer> Stages { get; }

    /// <inheritdoc />
    public override string Name => StageName;

    /// <summary>Loads a saved pipeline. A single saved stage becomes a pipeline of one.</summary>
    /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not registered.</exception>
    public static new PipelineModel Load(string path, Registry registry, CancellationToken cancellation = default)
    {
        Transformer model = Transformer.Load(path, registry, cancellation);
        return model as PipelineModel ?? new PipelineModel(model);
    }

    /// <inheritdoc />
    public override Schema TransformSchema(Schema input) => Steps(input).Aggregate(input, (schema, step) => step.TransformSchema(schema));

    /// <inheritdoc />
    public override JsonObject Describe()
    {
        JsonObject description = base.Describe();
        description["stages"] = new JsonArray([.. Stages.Select(stage => stage.Describe())]);
        return description;
    }

    internal static PipelineModel Read(StateReader state) => new(state.GetList("stages", item => item.GetObject<Transformer>("stage")));

    internal override IEnumerable<RowTransformer> Steps(Schema input) => Stages.SelectMany(stage => stage.Steps(input));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => state.AddList("stages", Stages, (item, stage) => item.Add("stage", stage));

    private static Schema OutsideInputs(Transformer[] stages)
    {
        List<Field> inputs = [];
        HashSet<string> known = [];
        foreach (Transformer stage in stages)
        {
            inputs.AddRange(stage.Inputs.Where(field => known.Add(field.Name)));
            known.UnionWith(stage.Outputs.Names);
        }

        return new Schema(inputs);
    }
}

using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>An estimator that has a descriptor. The generator implements this for a <see cref="StageAttribute" />.</summary>
public interface IDescribedStage : IStage
{
    /// <summary>The descriptor, for code that has only the type.</summary>
    static abstract StageDescriptor DescriptorOfType { get; }

    /// <summary>The descriptor.</summary>
    StageDescriptor Descriptor { get; }
}

/// <summary>
/// All that specs, help, tuning, checks and files need to know of a kind of stage. It is generated from the stage's declaration, and
/// built when it is first asked for.
/// </summary>
/// <param name="name">The stage's short name.</param>
/// <param name="type">The estimator's type.</param>
/// <param name="inSpecs">Whether a spec can name it.</param>
/// <param name="summary">Its help text.</param>
public abstract class StageDescriptor(string name, Type type, bool inSpecs, string summary)
{
    /// <summary>A model is saved under its stage's name, so the estimator has this after it.</summary>
    internal const string EstimatorSuffix = ":estimator";

    private const string ParametersKey = "parameters";
    private const string ChildrenKey = "children";

    /// <summary>The stage's short name.</summary>
    public string Name => name;

    /// <summary>The estimator's type.</summary>
    public Type Type => type;

    /// <summary>Whether a spec can name it.</summary>
    public bool InSpecs => inSpecs;

    /// <summary>Its help text.</summary>
    public string Summary => summary;

    /// <summary>The estimator with all its defaults.</summary>
    public abstract Estimator Defaults { get; }

    /// <summary>The parameters that hold plain values: its settings, and then the names of its columns.</summary>
    public IReadOnlyList<Parameter> Parameters => field ??= Array.FindAll(All, parameter => parameter.Child is null).AsReadOnly();

    /// <summary>The parameters that hold other stages.</summary>
    public IReadOnlyList<Parameter> Children => field ??= Array.FindAll(All, parameter => parameter.Child is not null).AsReadOnly();

    /// <summary>What the stage's assembly declares.</summary>
    protected abstract StageCatalog Catalog { get; }

    /// <summary>Loads its model, unless that is another stage's.</summary>
    protected abstract Func<StateReader, ISaveable>? ModelLoader { get; }

    private Parameter[] All => field ??= ListParameters();

    /// <summary>The parameter with a key, in any case.</summary>
    /// <exception cref="ParameterException">There is none.</exception>
    public Parameter this[string key] => Find(key) ?? throw new ParameterException(
        $"There is no parameter {Display.Quote(key)}. The parameters are {string.Join(", ", Parameters.Select(one => one.Key))}.");

    /// <summary>A stage's descriptor, or null for a fitted model and for an estimator that is not marked as a stage.</summary>
    public static StageDescriptor? Of(IStage stage) =>
        stage is IDescribedStage { Descriptor: var descriptor } && descriptor.Type == stage.GetType() ? descriptor : null;

    /// <summary>The descriptor of a type of stage.</summary>
    public static StageDescriptor Of<TStage>()
        where TStage : IDescribedStage => TStage.DescriptorOfType;

    /// <summary>The parameter with a key, in any case, or null.</summary>
    public Parameter? Find(string key) => Parameters.FirstOrDefault(one => one.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    /// <summary>The parameter that names the column of a role, or null.</summary>
    public Parameter? Find(ColumnRole role) => role == ColumnRole.None ? null : Array.Find(All, parameter => parameter.Role == role);

    /// <summary>Checks a stage's own parameters against their limits.</summary>
    /// <exception cref="ParameterException">One is out of range.</exception>
    public void Check(IStage stage)
    {
        foreach (Parameter parameter in All)
        {
            parameter.Check(stage);
        }
    }

    /// <summary>A stage's keys, with their values.</summary>
    public JsonObject ToJson(IStage stage) => ToJson(Parameters, stage);

    internal static NotSupportedException Undescribed(IStage stage) =>
        new($"The stage {Display.Quote(stage.Name)} cannot be saved, since {stage.GetType().Name} is not a record marked [Stage].");

    /// <summary>The loader of its estimator or its model, if that is saved under a name.</summary>
    internal Func<StateReader, ISaveable>? FindLoader(string savedName)
    {
        if (savedName == name)
        {
            return ModelLoader;
        }

        return savedName == name + EstimatorSuffix ? LoadEstimator : null;
    }

    internal StageCatalog Alone() => new OneStageCatalog(this, Catalog);

    internal object? Read(IStage stage, int position) => GetValue(Own(stage), position);

    internal Estimator Replace(IStage stage, int position, object? value)
    {
        try
        {
            return WithValue(Own(stage), position, value);
        }
        catch (InvalidCastException error)
        {
            throw new ParameterException($"{All[position].Key} cannot hold that kind of stage.", error);
        }
    }

    internal JsonObject DescribeForModel(IStage stage) => ToJson(KeptByModel(stage), stage);

    internal void SaveForModel(IStage stage, StateWriter state) =>
        state.AddGroup(ParametersKey, group => Save(KeptByModel(stage), stage, group));

    internal void SaveEstimator(IStage stage, StateWriter state)
    {
        state.AddGroup(ParametersKey, group => Save(Parameters, stage, group));
        state.AddGroup(ChildrenKey, group => Save(Children, stage, group));
    }

    /// <summary>Reads the parameters that were saved with a model. Its estimator's children are not among them.</summary>
    protected Estimator LoadParameters(StateReader state) => Load(Parameters, Defaults, state.GetGroup(ParametersKey));

    /// <summary>Makes all its parameters and children, each at its position.</summary>
    protected abstract Parameter[] ListParameters();

    /// <summary>Reads the parameter at a position.</summary>
    protected abstract object? GetValue(Estimator stage, int position);

    /// <summary>Copies a stage, with another value for the parameter at a position.</summary>
    protected abstract Estimator WithValue(Estimator stage, int position, object? value);

    private static JsonObject ToJson(IReadOnlyList<Parameter> parameters, IStage stage)
    {
        var json = new JsonObject();
        foreach (Parameter parameter in parameters)
        {
            json[parameter.Key] = parameter.ToJson(stage);
        }

        return json;
    }

    private static void Save(IReadOnlyList<Parameter> parameters, IStage stage, StateWriter group)
    {
        foreach (Parameter parameter in parameters)
        {
            parameter.Save(stage, group);
        }
    }

    private static Estimator Load(IReadOnlyList<Parameter> parameters, Estimator stage, StateReader group)
    {
        foreach (Parameter parameter in parameters)
        {
            stage = parameter.Load(stage, group);
        }

        return stage;
    }

    private Parameter[] KeptByModel(IStage stage) =>
        Array.FindAll(All, parameter => parameter.Child is null && parameter.IsKeptByModel(stage));

    private Estimator LoadEstimator(StateReader state) => Load(Children, LoadParameters(state), state.GetGroup(ChildrenKey));

    private Estimator Own(IStage stage) =>
        stage.GetType() == type ? (Estimator)stage : throw new ArgumentException($"The stage is not a {type.Name}.", nameof(stage));
}

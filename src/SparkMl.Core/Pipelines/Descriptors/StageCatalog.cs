using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>
/// The stages of one assembly, and its other saveable classes: those with a static <c>Load(StateReader)</c>, or with no state at all.
/// The generator writes one for each assembly that declares a stage.
/// </summary>
public abstract class StageCatalog : ILoaders
{
    /// <summary>The names of its stages, in ordinal order.</summary>
    public abstract IReadOnlyList<string> StageNames { get; }

    /// <summary>Those of them that a spec can name.</summary>
    public abstract IReadOnlyList<string> SpecNames { get; }

    /// <summary>The stage with exactly this name, or null.</summary>
    public abstract StageDescriptor? FindStage(string name);

    /// <summary>The loader of the task, result or transformer that is saved under a name, or null.</summary>
    public abstract Func<StateReader, ISaveable>? FindLoader(string name);

    Func<StateReader, ISaveable>? ILoaders.Find(string name)
    {
        bool isEstimator = name.EndsWith(StageDescriptor.EstimatorSuffix, StringComparison.Ordinal);
        return FindLoader(name) ?? FindStage(isEstimator ? name[..^StageDescriptor.EstimatorSuffix.Length] : name)?.FindLoader(name);
    }
}

/// <summary>One stage, with whatever its assembly has that the stage may send to a worker.</summary>
internal sealed class OneStageCatalog(StageDescriptor stage, StageCatalog assembly) : StageCatalog
{
    public override IReadOnlyList<string> StageNames => [stage.Name];

    public override IReadOnlyList<string> SpecNames => stage.InSpecs ? StageNames : [];

    public override StageDescriptor? FindStage(string name) => name == stage.Name ? stage : null;

    public override Func<StateReader, ISaveable>? FindLoader(string name) => assembly.FindLoader(name);
}

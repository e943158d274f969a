using SparkMl.Generated;
using SparkMl.Kernels;

namespace SparkMl.Persistence;

public sealed partial class Registry
{
    /// <summary>What SparkMl.Core itself can save. SparkMl.Algorithms adds its stages in <c>Registry.BuiltIn</c>.</summary>
    public static Registry Core { get; } = new(
        [
            new CatalogOfSparkMlCore(),
            new Singletons(
                [Distance.Euclidean, Distance.Cosine, Distance.Manhattan, Selection.TopK, Selection.ArgPartition, Selection.ArgSort]),
        ],
        []);

    /// <summary>The descriptors of all its stages.</summary>
    public IEnumerable<StageDescriptor> Stages =>
        Catalogs().SelectMany(catalog => catalog.StageNames.Select(name => catalog.FindStage(name)!));

    /// <summary>The stages that a spec can name: those that were added, and then the built-in ones. No descriptor is built.</summary>
    public IEnumerable<string> SpecNames => Catalogs().SelectMany(catalog => catalog.SpecNames).Distinct();

    /// <summary>This registry with a stage: its estimator, its model, and the tasks and results that its assembly declares.</summary>
    /// <remarks>Its name may be that of a built-in stage: files tell the two apart, and in a spec it means this one.</remarks>
    public Registry With<TStage>()
        where TStage : IDescribedStage
    {
        StageDescriptor stage = TStage.DescriptorOfType;
        bool isTaken = _added.OfType<StageCatalog>().Any(catalog => catalog.StageNames.Contains(stage.Name));
        return isTaken ? throw Taken(stage.Name, nameof(TStage)) : new Registry(_builtIn, [.. _added, stage.Alone()]);
    }

    /// <summary>This registry with all that an assembly declares.</summary>
    public Registry With(StageCatalog catalog) =>
        Authorship.IsUsers(catalog) ? new(_builtIn, [.. _added, catalog]) : new([.. _builtIn, catalog], _added);

    /// <summary>The stage with exactly this name, or null. One that was added goes before a built-in one.</summary>
    public StageDescriptor? FindStage(string name) =>
        Catalogs().Select(catalog => catalog.FindStage(name)).FirstOrDefault(one => one is not null);

    private IEnumerable<StageCatalog> Catalogs() => _added.Concat(_builtIn).OfType<StageCatalog>();

    private sealed class Singletons(ISaveable[] objects) : ILoaders
    {
        public Func<StateReader, ISaveable>? Find(string name) =>
            Array.Find(objects, one => one.Name == name) is { } found ? _ => found : null;
    }
}

using SparkMl.Execution;
using SparkMl.IO;
using SparkMl.Kernels;

namespace SparkMl.Persistence;

/// <summary>The stages, tasks and kernels that may be loaded, by name. Immutable. A name in a file never loads a type by itself.</summary>
public sealed class Registry
{
    private readonly Dictionary<string, Func<StateReader, ISaveable>> _loaders;

    private Registry(Dictionary<string, Func<StateReader, ISaveable>> loaders) => _loaders = loaders;

    /// <summary>What SparkMl.Core itself can save. SparkMl.Algorithms adds its stages in <c>Registry.BuiltIn</c>.</summary>
    public static Registry Core { get; } = new Registry([])
        .With(PipelineModel.StageName, PipelineModel.Read)
        .With(Partition.Load)
        .With(Sums.Load)
        .With(ReadRecipe.Read)
        .With(FormatCsvTask.Load)
        .With(CsvRows.Load)
        .With(WritePartTask.Load)
        .With(_ => new CollectTask())
        .With(_ => new CountMissingTask())
        .With(_ => new ValueCountsTask())
        .With(Distance.Euclidean.Name, _ => Distance.Euclidean)
        .With(Distance.Cosine.Name, _ => Distance.Cosine)
        .With(Distance.Manhattan.Name, _ => Distance.Manhattan)
        .With(Selection.TopK.Name, _ => Selection.TopK)
        .With(Selection.ArgPartition.Name, _ => Selection.ArgPartition)
        .With(Selection.ArgSort.Name, _ => Selection.ArgSort);

    /// <summary>This registry with one more loader.</summary>
    /// <param name="name">The <see cref="ISaveable.Name" /> of what it loads.</param>
    /// <param name="load">Reads what <see cref="ISaveable.Save" /> wrote.</param>
    public Registry With(string name, Func<StateReader, ISaveable> load) => _loaders.ContainsKey(name)
        ? throw new ArgumentException($"{Display.Quote(name)} is already registered.", nameof(name))
        : new Registry(new(_loaders) { [name] = load });

    /// <summary>This registry with a loader for a task or result that keeps its default name.</summary>
    public Registry With<T>(Func<StateReader, T> load)
        where T : class, ISaveable => With(typeof(T).Name, load);

    internal Func<StateReader, ISaveable>? Find(string name) => _loaders.GetValueOrDefault(name);
}

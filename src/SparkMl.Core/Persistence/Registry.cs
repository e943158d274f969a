using SparkMl.Execution;
using SparkMl.IO;
using SparkMl.Kernels;

namespace SparkMl.Persistence;

/// <summary>The stages, tasks and kernels that may be loaded, by name. Immutable. A name in a file never loads a type by itself.</summary>
public sealed class Registry
{
    private readonly Dictionary<string, Func<StateReader, ISaveable>> _builtIn;
    private readonly Dictionary<string, Func<StateReader, ISaveable>> _added;

    private Registry(Dictionary<string, Func<StateReader, ISaveable>> builtIn, Dictionary<string, Func<StateReader, ISaveable>> added)
    {
        _builtIn = builtIn;
        _added = added;
    }

    /// <summary>What SparkMl.Core itself can save. SparkMl.Algorithms adds its stages in <c>Registry.BuiltIn</c>.</summary>
    public static Registry Core { get; } = new Registry([], [])
        .With(PipelineModel.StageName, PipelineModel.Read)
        .With(WeightFilter.StageName, WeightFilter.Read)
        .With(Partition.Load)
        .With(Sums.Load)
        .With(ReadRecipe.Read)
        .With(FormatCsvTask.Load)
        .With(CsvRows.Load)
        .With(WritePartTask.Load)
        .With(_ => new CollectTask())
        .With(_ => new CountMissingTask())
        .With(_ => new ValueCountsTask())
        .With(_ => new InputSurveyTask())
        .With(InputSurvey.Load)
        .With(Distance.Euclidean.Name, _ => Distance.Euclidean)
        .With(Distance.Cosine.Name, _ => Distance.Cosine)
        .With(Distance.Manhattan.Name, _ => Distance.Manhattan)
        .With(Selection.TopK.Name, _ => Selection.TopK)
        .With(Selection.ArgPartition.Name, _ => Selection.ArgPartition)
        .With(Selection.ArgSort.Name, _ => Selection.ArgSort)
        .AsBuiltIn();

    /// <summary>This registry with one more loader. Its name may be that of a built-in one: files tell the two apart.</summary>
    /// <param name="name">The <see cref="ISaveable.Name" /> of what it loads.</param>
    /// <param name="load">Reads what <see cref="ISaveable.Save" /> wrote.</param>
    public Registry With(string name, Func<StateReader, ISaveable> load) => _added.ContainsKey(name)
        ? throw new ArgumentException($"{Display.Quote(name)} is already registered.", nameof(name))
        : new Registry(_builtIn, new(_added) { [name] = load });

    /// <summary>This registry with a loader for a task or result that keeps its default name.</summary>
    public Registry With<T>(Func<StateReader, T> load)
        where T : class, ISaveable => With(typeof(T).Name, load);

    /// <summary>This registry, with what was added counted as the library's own.</summary>
    internal Registry AsBuiltIn() => new(new(_builtIn.Concat(_added)), []);

    /// <summary>A user's object is never loaded as ours. Ours may have been added, as those of other packages are.</summary>
    internal Func<StateReader, ISaveable>? Find(string name, bool isUsers) =>
        (isUsers ? null : _builtIn.GetValueOrDefault(name)) ?? _added.GetValueOrDefault(name);
}

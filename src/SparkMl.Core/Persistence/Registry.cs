namespace SparkMl.Persistence;

/// <summary>The stages, tasks and kernels that may be loaded, by name. Immutable. A name in a file never loads a type by itself.</summary>
public sealed partial class Registry
{
    private readonly ILoaders[] _builtIn;
    private readonly ILoaders[] _added;

    private Registry(ILoaders[] builtIn, ILoaders[] added)
    {
        _builtIn = builtIn;
        _added = added;
    }

    /// <summary>Loads no object, for what holds only plain values.</summary>
    public static Registry Empty => field ??= new([], []);

    /// <summary>This registry with one more loader. Its name may be that of a built-in one: files tell the two apart.</summary>
    /// <param name="name">The <see cref="ISaveable.Name" /> of what it loads.</param>
    /// <param name="load">Reads what <see cref="ISaveable.Save" /> wrote.</param>
    public Registry With(string name, Func<StateReader, ISaveable> load)
    {
        if (_added.OfType<NamedLoader>().Any(loader => loader.Name == name))
        {
            throw Taken(name, nameof(name));
        }

        // It goes first, so that it overrules what a stage's assembly brought.
        return new Registry(_builtIn, [new NamedLoader(name, load), .. _added]);
    }

    /// <summary>This registry with a loader for a task or result that keeps its default name.</summary>
    public Registry With<T>(Func<StateReader, T> load)
        where T : class, ISaveable => With(typeof(T).Name, load);

    /// <summary>This registry, with what was added counted as the library's own.</summary>
    internal Registry AsBuiltIn() => new([.. _builtIn, .. _added], []);

    /// <summary>A user's object is never loaded as ours. Ours may have been added, as those of other packages are.</summary>
    internal Func<StateReader, ISaveable>? Find(string name, bool isUsers) => (isUsers ? null : Find(_builtIn, name)) ?? Find(_added, name);

    private static Func<StateReader, ISaveable>? Find(ILoaders[] sources, string name)
    {
        foreach (ILoaders source in sources)
        {
            if (source.Find(name) is { } load)
            {
                return load;
            }
        }

        return null;
    }

    private static ArgumentException Taken(string name, string argument) => new($"{Display.Quote(name)} is already registered.", argument);

    private sealed record NamedLoader(string Name, Func<StateReader, ISaveable> Load) : ILoaders
    {
        public Func<StateReader, ISaveable>? Find(string name) => name == Name ? Load : null;
    }
}

/// <summary>A part of a <see cref="Registry" />.</summary>
internal interface ILoaders
{
    /// <summary>The loader of what is saved under a name, or null.</summary>
    Func<StateReader, ISaveable>? Find(string name);
}

namespace SparkMl.Persistence;

/// <summary>Something that can be written to a model file or sent to a worker, and read back through a <see cref="Registry" />.</summary>
public interface ISaveable
{
    /// <summary>
    /// The name that it is registered under. Whatever is kept in files should state one that survives renaming its class.
    /// </summary>
    string Name => GetType().Name;

    /// <summary>Writes all that its loader needs.</summary>
    void Save(StateWriter state);
}

using System.Text.Json.Nodes;
using SparkMl.IO;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A fitted model, or a step that needs no fitting. Immutable and thread-safe.</summary>
/// <remarks>To write your own, derive from <see cref="RowTransformer" />.</remarks>
public abstract class Transformer : IStage, ISaveable
{
    private protected Transformer(Schema inputs, Schema outputs) => (Inputs, Outputs) = (inputs, outputs);

    /// <inheritdoc />
    public abstract string Name { get; }

    /// <summary>The columns that it reads. They are found by name, and other columns pass through.</summary>
    public Schema Inputs { get; }

    /// <summary>The columns that it adds, or replaces if their names are taken.</summary>
    public Schema Outputs { get; }

    /// <summary>The steps that apply to an input, with nested pipelines laid flat.</summary>
    internal abstract IEnumerable<RowTransformer> Steps(Schema input);

    /// <summary>Loads a saved model of any kind.</summary>
    /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not registered.</exception>
    public static Transformer Load(string path, Registry registry, CancellationToken cancellation = default)
    {
        string source = Display.Printable(path);
        if (!File.Exists(path))
        {
            throw Directory.Exists(path)
                ? new BadModelException($"{source} cannot be loaded: it is a folder, not a .sparkml file.")
                : new FileNotFoundException($"The model file {source} does not exist.", path);
        }

        using FileStream stream = File.OpenRead(path);
        return Archive.Read<Transformer>(stream, registry, source, cancellation);
    }

    /// <inheritdoc />
    public abstract Schema TransformSchema(Schema input);

    /// <summary>Checks the schema at once, and returns a frame that applies the model when its rows are asked for.</summary>
    public Frame Transform(Frame data) => new(Steps(data.Schema).Aggregate(data.Plan, (plan, step) => new TransformPlan(plan, step)));

    /// <summary>Makes a thread-safe scorer of single rows.</summary>
    public Predictor CreatePredictor() => new(this);

    /// <summary>Saves the model. If that fails, a file that was there stays as it was.</summary>
    public void Save(string path, CancellationToken cancellation = default) =>
        AtomicFile.Write(path, stream => Archive.Write(this, stream, cancellation));

    /// <summary>The stage's name, parameters and learned values.</summary>
    public virtual JsonObject Describe() => new() { ["name"] = Name, ["parameters"] = new JsonObject() };

    /// <summary>Transforms rows that are at hand, for a stage that holds other models.</summary>
    internal Partition Transform(Partition rows, Cpu cpu) =>
        Steps(rows.Schema).Aggregate(rows, (input, step) => step.Apply(input, step.TransformSchema(input.Schema), cpu));

    Transformer IStage.Fit(Frame data, Job? job) => this;

    void ISaveable.Save(StateWriter state) => SaveState(state);

    /// <summary>Writes all that the loader, registered under <see cref="Name" />, needs to make the model again.</summary>
    protected abstract void SaveState(StateWriter state);
}

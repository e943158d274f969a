using System.Text.Json.Nodes;
using SparkMl.IO;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A fitted model, or a step that needs no fitting. Immutable and thread-safe.</summary>
/// <remarks>To write your own, derive from <see cref="RowTransformer" />.</remarks>
public abstract class Transformer : IStage, ISaveable
{
    private protected Transformer(Schema inputs, Schema outputs) => (Inputs, Outputs) = (inputs.AsModelInputs(), outputs);

    /// <inheritdoc />
    public abstract string Name { get; }

    /// <summary>The columns that it reads. They are found by name, and other columns pass through.</summary>
    public Schema Inputs { get; private set; }

    /// <summary>The columns that it adds, or replaces if their names are taken.</summary>
    public Schema Outputs { get; }

    /// <summary>The warnings that fitting gave, in ordinal order. They are saved with the model.</summary>
    public IReadOnlyList<string> Warnings => AllWarnings().Distinct().Order(StringComparer.Ordinal).ToList().AsReadOnly();

    /// <summary>Null for a model that was not fitted here, or was saved in format 1.</summary>
    internal TrainingRecord? Training { get; private set; }

    /// <summary>The columns of the training data that it was given but does not use.</summary>
    internal virtual IEnumerable<string> UnusedColumns => [];

    /// <summary>The steps that apply to an input, with nested pipelines laid flat.</summary>
    internal abstract IEnumerable<RowTransformer> Steps(Schema input);

    /// <summary>Loads a saved model of any kind.</summary>
    /// <exception cref="BadModelException">The file is cut, damaged or too new, or holds a stage that is not registered.</exception>
    public static Transformer Load(string path, Registry registry, CancellationToken cancellation = default)
    {
        string source = Display.Printable(path);
        if (Files.Find(path) is not { IsFolder: false })
        {
            throw Files.IsFolder(path)
                ? new BadModelException($"{source} cannot be loaded: it is a folder, not a .sparkml file.")
                : new FileNotFoundException($"The model file {source} does not exist.", path);
        }

        using Stream stream = Files.OpenRead(path);
        return Archive.Read<Transformer>(stream, registry, source, cancellation);
    }

    /// <inheritdoc />
    public abstract Schema TransformSchema(Schema input);

    /// <summary>Checks the schema at once, and returns a frame that applies the model when its rows are asked for.</summary>
    /// <remarks>The job that computes them is warned if they are unlike the training rows.</remarks>
    public Frame Transform(Frame data)
    {
        string? misreading = data.Plan.FileConventions is { } scored ? Inputs.Conventions?.Mismatch(scored, Inputs) : null;
        HashSet<string> unwatched = [.. Inputs.Names];
        Plan plan = data.Plan;
        foreach (RowTransformer step in Steps(data.Schema))
        {
            // Each input is watched by the first step that reads it.
            InputWatch watch = InputWatch.Of(this, step.Inputs, input => unwatched.Remove(input.Name), misreading);
            bool isNeeded = watch.Inputs.Count > 0;
            plan = new TransformPlan(plan, step, isNeeded ? watch : null);
            misreading = isNeeded ? null : misreading;
            unwatched.ExceptWith(step.Outputs.Names);
        }

        // Columns that different steps read must not be one and the same either, as 't' and 'T' could be.
        data.Schema.Match(new Schema(Inputs.Where(input => data.Schema.Find(input.Name) is not null)));
        return new Frame(plan);
    }

    /// <summary>What training saw in an input: one range per position, or one for the whole of a vector longer than 4,096.</summary>
    /// <returns>Null if the model does not know, as one from Spark or in format 1 does not.</returns>
    /// <exception cref="SchemaException">It has no such input.</exception>
    public IReadOnlyList<InputRange>? RangesOf(string input) => FindRanges(Inputs[input], toCompare: false);

    /// <summary>Makes a thread-safe scorer of single rows.</summary>
    public Predictor CreatePredictor() => new(this);

    /// <summary>Saves the model. If that fails, a file that was there stays as it was.</summary>
    public void Save(string path, CancellationToken cancellation = default) =>
        Files.Write(path, OutputFormat.Document, stream => Archive.Write(this, stream, cancellation), cancellation);

    /// <summary>The stage's name, parameters and learned values.</summary>
    public virtual JsonObject Describe() => new() { ["name"] = Name, ["parameters"] = new JsonObject() };

    /// <summary>This model with a record of its fit. One that already has its own may be in use, and so is copied.</summary>
    internal Transformer Remembering(TrainingRecord training)
    {
        Transformer model = Training?.Ranges is null ? this : (Transformer)MemberwiseClone();
        model.Training = training;
        model.Inputs = training.Conventions is null ? Inputs : Inputs.WithConventions(training.Conventions);
        return model;
    }

    internal virtual InputRange[]? FindRanges(Field input, bool toCompare) => Training?.Ranges?.Of(input, toCompare);

    internal virtual IEnumerable<string> AllWarnings() => Training?.Warnings ?? [];

    /// <summary>Transforms rows that are at hand, for a stage that holds other models.</summary>
    internal Partition Transform(Partition rows, Cpu cpu) =>
        Steps(rows.Schema).Aggregate(rows, (input, step) => step.Apply(input, step.TransformSchema(input.Schema), cpu));

    Transformer IStage.Fit(Frame data, Job? job) => this;

    void ISaveable.Save(StateWriter state) => SaveState(state);

    /// <summary>Writes all that the loader, registered under <see cref="Name" />, needs to make the model again.</summary>
    protected abstract void SaveState(StateWriter state);
}

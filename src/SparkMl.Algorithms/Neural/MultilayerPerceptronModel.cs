using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The network that a <see cref="MultilayerPerceptronClassifier" /> trained.</summary>
public sealed class MultilayerPerceptronModel : ClassifierModel
{
    private const int BlockRows = 96;

    private readonly Conditioner _inputs;
    private readonly LinearMap[] _layers;
    private readonly int _widest;

    internal MultilayerPerceptronModel(
        MultilayerPerceptronClassifier parameters, ClassList classes, Conditioner inputs, LinearMap[] layers, TrainingSummary summary)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, inputs.Width)], classes) =>
        (_inputs, _layers, Summary, _widest) = (inputs, layers, summary, layers.Max(layer => layer.Inputs));

    /// <summary>What it was fitted with.</summary>
    public MultilayerPerceptronClassifier Parameters => (MultilayerPerceptronClassifier)Settings;

    /// <summary>How training went.</summary>
    public TrainingSummary Summary { get; }

    /// <summary>The size of each layer, from the features to the classes.</summary>
    public IReadOnlyList<int> Layers => [_inputs.Width, .. _layers.Select(layer => layer.Outputs)];

    /// <inheritdoc />
    public override string Name => MultilayerPerceptronClassifier.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => Summary.AddTo(
        MultilayerPerceptronClassifier.Table.Describe(Parameters)
            .With("labels", Json.Labels(Classes))
            .With("layers", Json.List(Layers, size => size)));

    internal static MultilayerPerceptronModel Read(StateReader state)
    {
        (MultilayerPerceptronClassifier parameters, ClassList classes) =
            (MultilayerPerceptronClassifier.Table.Load(state), state.GetClasses("classes"));
        var inputs = Conditioner.Read(state);
        int[] sizes = [inputs.Width, .. parameters.Hidden, classes.Count];
        StateReader[] saved = state.GetList("layers", layer => layer);
        LinearMap[] layers = saved.Length == sizes.Length - 1
            ? [.. saved.Select((layer, i) => LinearMap.Read(layer, sizes[i], sizes[i + 1]))]
            : throw state.Error("the layers do not match 'hidden'.");
        return new MultilayerPerceptronModel(parameters, classes, inputs, layers, TrainingSummary.Read(state));
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Summary.Save(
        _inputs.Save(MultilayerPerceptronClassifier.Table.Save(Parameters, state)))
        .Add("classes", Classes)
        .AddList("layers", _layers, (item, layer) => layer.Save(item));

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => Array.ForEach(_layers, layer => layer.Prepare(cpu));

    private protected override void Score(StageRow row, Span<double> scores)
    {
        double[] scratch = row.Scratch(2 * _widest, static length => new double[length]);
        row.RequireFinite().CopyTo(scratch);
        _inputs.Apply(scratch.AsSpan(0, _inputs.Width));
        Forward(scratch, 1, scores);
    }

    private protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        NumericColumn vectors = inputs.RequireFinite();
        cpu.ForRanges(vectors.RowCount, BlockRows, (first, rows) =>
        {
            using var scratch = new Rented<double>(2 * rows * _widest);
            _inputs.Read(vectors, first, scratch.Span[..(rows * vectors.Width)]);
            Forward(scratch.Span, rows, scores.AsSpan(first * Classes.Count, rows * Classes.Count));
        });
    }

    private protected override void ToProbabilities(Span<double> scores) => Activations.Softmax(scores, Classes.Count);

    // The inputs lie in the first half of the scratch memory, and the halves swap roles from layer to layer.
    private void Forward(Span<double> scratch, int rows, Span<double> scores)
    {
        int half = scratch.Length / 2;
        for (int i = 0; i < _layers.Length; i++)
        {
            bool last = i == _layers.Length - 1;
            Span<double> outputs = last ? scores : scratch.Slice((i + 1) % 2 * half, rows * _layers[i].Outputs);
            _layers[i].Apply(scratch.Slice(i % 2 * half, rows * _layers[i].Inputs), outputs);
            if (!last)
            {
                Parameters.Activation.Apply(outputs);
            }
        }
    }
}

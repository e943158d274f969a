using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The network that a <see cref="MultilayerPerceptronClassifier" /> trained.</summary>
public sealed partial class MultilayerPerceptronModel : ClassifierModel, IReportable
{
    private const int BlockRows = 96;

    private readonly Conditioner _inputs;
    private readonly LinearMap[] _layers;
    private readonly int _widest;

    /// <summary>Makes the model from layers that take the features as they are, each feeding the next.</summary>
    public MultilayerPerceptronModel(MultilayerPerceptronClassifier parameters, ClassList classes, LinearMap[] layers)
        : this(parameters, classes, Conditioner.Identity(layers[0].Inputs), layers, TrainingSummary.None)
    {
        int[] sizes = [_inputs.Width, .. parameters.Hidden, classes.Count];
        if (!Layers.SequenceEqual(sizes) || !layers.Select(layer => layer.Inputs).SequenceEqual(sizes[..^1]))
        {
            throw new ArgumentException("The layers do not match 'hidden' and the classes.", nameof(layers));
        }
    }

    internal MultilayerPerceptronModel(
        MultilayerPerceptronClassifier parameters, ClassList classes, Conditioner inputs, LinearMap[] layers, TrainingSummary summary)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, inputs.Width)], classes)
    {
        _inputs = inputs;
        _layers = layers;
        _widest = layers.Max(layer => layer.Inputs);
        Summary = summary;
    }

    /// <summary>How training went.</summary>
    public TrainingSummary Summary { get; }

    /// <summary>The size of each layer, from the features to the classes.</summary>
    public IReadOnlyList<int> Layers => [_inputs.Width, .. _layers.Select(layer => layer.Outputs)];

    /// <summary>What is done to each feature first.</summary>
    public IReadOnlyList<Stretch> Stretches => [.. _inputs.Origin.Zip(_inputs.Scale, (origin, scale) => new Stretch(origin, scale, 0))];

    /// <summary>The features that are then compressed.</summary>
    public IReadOnlyList<CompressedFeature> CompressedFeatures => [.. _inputs.Compressed.Select(bulk => bulk.AsCompressed())];

    /// <summary>The weights and biases that lead from each layer to the next.</summary>
    public IReadOnlyList<LinearMap> Maps => _layers.AsReadOnly();

    internal Conditioner Units => _inputs;

    /// <inheritdoc />
    public override JsonObject Describe() => Summary.AddTo(base.Describe().With("layers", Json.List(Layers, size => size)));

    void IReportable.AddTo(ModelReport report) => report.AddLosses(Summary.LossHistory);

    internal static MultilayerPerceptronModel Load(MultilayerPerceptronClassifier parameters, StateReader state)
    {
        ClassList classes = state.GetClasses("classes");
        var inputs = Conditioner.Read(state);
        int[] sizes = [inputs.Width, .. parameters.Hidden, classes.Count];
        StateReader[] saved = state.GetList("layers", layer => layer);
        LinearMap[] layers = saved.Length == sizes.Length - 1
            ? [.. saved.Select((layer, i) => LinearMap.Read(layer, sizes[i], sizes[i + 1]))]
            : throw state.Error("the layers do not match 'hidden'.");
        return new MultilayerPerceptronModel(parameters, classes, inputs, layers, TrainingSummary.Read(state));
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => Summary.Save(_inputs.Save(state))
        .Add("classes", Classes)
        .AddList("layers", _layers, (item, layer) => layer.Save(item));

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => Array.ForEach(_layers, layer => layer.Prepare(cpu));

    /// <inheritdoc />
    protected override void Score(StageRow row, Span<double> scores)
    {
        double[] scratch = row.Scratch(2 * _widest, static length => new double[length]);
        row.RequireFinite().CopyTo(scratch);
        _inputs.Apply(scratch.AsSpan(0, _inputs.Width));
        Forward(scratch, 1, scores);
    }

    /// <inheritdoc />
    protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        NumericColumn vectors = inputs.RequireFinite();
        cpu.ForRanges(vectors.RowCount, WideExamples.DenseRows(_widest, BlockRows), (first, rows) =>
        {
            using var scratch = new Rented<double>(2 * rows * _widest);
            _inputs.Read(vectors, first, scratch.Span[..(rows * vectors.Width)]);
            Forward(scratch.Span, rows, scores.AsSpan(first * Classes.Count, rows * Classes.Count));
        });
    }

    /// <inheritdoc />
    protected override void ToProbabilities(Span<double> scores) => Softmax(scores);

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
                Activate(outputs);
            }
        }
    }

    private void Activate(Span<double> values)
    {
        if (Parameters.Activation == Activation.Relu)
        {
            Activations.Relu(values);
        }
        else
        {
            Activations.Sigmoid(values);
        }
    }
}

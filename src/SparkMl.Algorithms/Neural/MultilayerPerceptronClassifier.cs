namespace SparkMl;

/// <summary>How a perceptron is trained.</summary>
public enum PerceptronSolver
{
    /// <summary>Limited-memory BFGS on all rows.</summary>
    [ChoiceName("l-bfgs")]
    Lbfgs,

    /// <summary>Fixed steps against the mean gradient of all rows.</summary>
    [ChoiceName("gd")]
    GradientDescent,

    /// <summary>Adam on mini-batches.</summary>
    Adam,
}

/// <summary>A feed-forward network with a softmax output. It centres and scales its inputs itself.</summary>
[Stage("mlp")]
public sealed partial record MultilayerPerceptronClassifier : Classifier<MultilayerPerceptronModel>, IWeightedLearner, IContinuable
{
    // Scaled by its range, a bulk this many times narrower would hardly reach the first layer.
    private const double FlattenedRatio = 5;

    // The weights, two running sums, and their average over the shards.
    private const int AdamCopies = 7;

    private static readonly IReadOnlyList<int> DefaultHidden = [100];

    /// <summary>As in Spark, the sizes of all layers from the features to the classes, in place of <see cref="Hidden" />.</summary>
    [Parameter(Separator = 'x'), AtLeast(1)]
    public IReadOnlyList<int>? Layers { get; init; }

    /// <summary>The sizes of the hidden layers. Those of the input and output follow from the data.</summary>
    [Parameter(Separator = 'x'), AtLeast(1)]
    public IReadOnlyList<int> Hidden { get => field ?? InnerLayers ?? DefaultHidden; init; }

    /// <summary>The function after each hidden layer.</summary>
    public Activation Activation { get; init; }

    /// <summary>How it is trained.</summary>
    public PerceptronSolver Solver { get; init; }

    /// <summary>The most iterations; for Adam, passes over the data.</summary>
    [AtLeast(0)]
    public int MaxIter { get; init; } = 100;

    /// <summary>Training stops when the gradient, or for Adam the change in loss, is below this share of the loss.</summary>
    [AtLeast(0)]
    public double Tol { get; init; } = 1e-6;

    /// <summary>The step of gradient descent, by default 0.03, or of Adam, by default 0.001.</summary>
    [Above(0)]
    public double? StepSize { get; init; }

    /// <summary>The rows in each matrix product, and in each of Adam's mini-batches.</summary>
    [AtLeast(1)]
    public int BlockSize { get; init; } = 128;

    /// <summary>Decides the first weights and the order of mini-batches.</summary>
    public long Seed { get; init; }

    /// <summary>Relative. They are also counts, except in Adam's mini-batches.</summary>
    public WeightMeaning WeightMeaning => Solver == PerceptronSolver.Adam ? WeightMeaning.Relative : WeightMeaning.Both;

    /// <summary>The model that it goes on from, if any.</summary>
    internal MultilayerPerceptronModel? Earlier { get; init; }

    private protected override ClassList? LearnedClasses => Earlier?.Classes;

    private IReadOnlyList<int>? InnerLayers => Layers?.Skip(1).SkipLast(1).ToArray();

    Estimator IContinuable.StartingFrom(Transformer model)
    {
        MultilayerPerceptronModel earlier = model as MultilayerPerceptronModel ?? throw Succession.Refusal(this, model);
        NetworkStart.RequireAlike(this, InnerLayers ?? Hidden, earlier.Parameters);
        return this with { Earlier = earlier };
    }

    /// <inheritdoc />
    protected override MultilayerPerceptronModel Train(Frame data, Job job)
    {
        Frame weighted = Examples(data);
        CategoryIndices.WarnIfAmong(weighted.Schema[0], Name, job);
        NetworkMemory memory = Memory();
        memory.RequireBeforeReading(weighted, classes => (LearnedClasses ?? classes).Count, job);

        Frame examples = Solver == PerceptronSolver.Adam ? MiniBatches.Shard(weighted, job) : weighted;
        using ISession session = (job with { Progress = null }).Open(examples);
        ExampleSummary seen = ExampleSummary.Of(session, examples.Schema, classify: true).AlignedTo(LearnedClasses, this, job);
        ClassList classes = seen.Classes!;
        CheckClasses(classes);
        memory.Require(seen.Features.Width, classes.Count);

        var standard = Conditioner.Standardizing(seen.Features, center: true, Conditioner.QuarterRange(seen.Features));
        Bulk[] tails = new BulkSample(session, examples.Schema, seen.Features.Count).Narrow(0, seen.Features, FlattenedRatio);
        Conditioner inputs = Earlier is null ? standard.Compressing(tails) : NetworkStart.Units(Earlier.Units, standard, tails);
        var problem = new NetworkProblem([inputs.Width, .. Hidden, classes.Count], inputs, classes)
        {
            Activation = Activation,
            BlockSize = BlockSize,
        };
        NetworkMemory.RequireForBlock(problem, seen.Features.Count / examples.PartitionCount);
        var objective = NetworkObjective.Dense(session, problem, seen.Features);
        var descent = new Descent(objective, Penalty.None, MaxIter, Tol, job);
        double[] start = Earlier is null ? FirstWeights(problem) : NetworkStart.Weights(Earlier, problem);
        (double[] point, TrainingSummary summary) = Solver switch
        {
            PerceptronSolver.Lbfgs => new Lbfgs(descent).Minimize(start),
            PerceptronSolver.GradientDescent => descent.GradientDescent(start, StepSize ?? 0.03),
            _ => new MiniBatches(UpdateRule.Adam, StepSize ?? 0.001, Seed, examples.PartitionCount, MaxIter, Tol)
                .Minimize(session, objective, start, job),
        };
        Descent.RequireUseful(summary, classes, wentOn: Earlier is not null);

        LinearMap[] layers =
            [.. Enumerable.Range(0, problem.Layers).Select(i => new LinearMap(point[problem.Weights(i)], point[problem.Biases(i)]))];
        return new MultilayerPerceptronModel(this with { Hidden = [.. Hidden] }, classes, inputs, layers, summary);
    }

    /// <inheritdoc />
    protected override void CheckParameters()
    {
        if (Layers is { Count: < 2 })
        {
            throw new ParameterException("layers needs at least two sizes: that of the features, and that of the classes.");
        }

        if (InnerLayers?.SequenceEqual(Hidden) == false)
        {
            throw new ParameterException("Set either hidden or layers, not both.");
        }
    }

    /// <inheritdoc />
    protected override void CheckClasses(ClassList classes)
    {
        base.CheckClasses(classes);

        // Fewer are no mistake, since a fold or a sample may lack some.
        if (Layers is [.., int outputs] && outputs < classes.Count)
        {
            throw new BadDataException(
                $"layers ends in {Display.Count(outputs)}, but column {Display.Quote(LabelCol)} has " +
                $"{Display.Count(classes.Count)} classes: {Display.List(classes.Names)}.");
        }
    }

    private protected override void CheckFeatures(Field features)
    {
        Succession.RequireFeatures(features, Earlier?.Inputs[0]);
        if (Layers is [int inputs, ..] && features.Width != Field.UnknownWidth && features.Width != inputs)
        {
            throw new SchemaException(
                $"layers starts with {Display.Count(inputs)}, but column {Display.Quote(FeaturesCol)} has " +
                $"{Display.Count(features.Width, "feature")}. Set hidden instead, and the first and last sizes follow from the data.");
        }
    }

    private NetworkMemory Memory() => Solver switch
    {
        PerceptronSolver.Lbfgs => new(Hidden, Lbfgs.Copies(MaxIter), "Use smaller hidden layers, or solver=adam, which keeps no history."),
        PerceptronSolver.Adam => new(Hidden, AdamCopies, "Use smaller hidden layers or fewer features."),
        _ => new(Hidden, NetworkMemory.PlainCopies, "Use smaller hidden layers or fewer features."),
    };

    // Uniform, with the range that keeps signals and gradients of one size from layer to layer (Glorot and Bengio).
    // A constant feature takes no draws, so that it changes nothing.
    private double[] FirstWeights(NetworkProblem problem)
    {
        var point = new double[problem.ParameterCount];
        long draws = 0;
        for (int layer = 0; layer < problem.Layers; layer++)
        {
            int outputs = problem.Sizes[layer + 1];
            int[] inputs = [.. Enumerable.Range(0, problem.Sizes[layer]).Where(input => layer > 0 || problem.Inputs.Scale[input] != 0)];
            double range = Math.Sqrt(6.0 / (inputs.Length + outputs));
            foreach (int input in inputs)
            {
                foreach (ref double weight in point.AsSpan(problem.Weights(layer)).Slice(input * outputs, outputs))
                {
                    weight = range * ((2 * RowRandom.Uniform(Seed, draws)) - 1);
                    draws++;
                }
            }

            draws += outputs;
        }

        return point;
    }
}

namespace SparkMl.Tests;

/// <summary>Predicts the class whose weighted mean of one feature is nearest.</summary>
[Stage("nearest-on-axis")]
internal sealed partial record NearestOnAxis : Classifier<NearestOnAxisModel>, IWeightedLearner
{
    /// <summary>The position of the feature, as in <see cref="Slot" />.</summary>
    [AtLeast(0)]
    public int Axis { get; init; }

    /// <summary>Any remark.</summary>
    public string? Remark { get; init; } = "none";

    protected override NearestOnAxisModel Train(Frame data, Job job)
    {
        Frame examples = Examples(data);
        ClassList classes = FindClasses(examples, job);
        double[] sums = job.Sum(examples, new AxisSumsTask(classes, Axis), 2 * classes.Count);
        return new NearestOnAxisModel(this, examples.Schema[0], classes, [.. sums.Chunk(2).Select(pair => pair[0] / pair[1])]);
    }
}

internal sealed partial class NearestOnAxisModel(NearestOnAxis parameters, Field features, ClassList classes, double[] means)
    : ClassifierModel(parameters, [features], classes)
{
    public IReadOnlyList<double> Means => means;

    public static NearestOnAxisModel Load(NearestOnAxis parameters, StateReader state) =>
        new(parameters, state.GetField("features"), state.GetClasses("classes"), state.GetArray<double>("means"));

    protected override void SaveLearned(StateWriter state) =>
        state.Add("features", Inputs[0]).Add("classes", Classes).AddArray<double>("means", means);

    protected override void Score(StageRow row, Span<double> scores)
    {
        for (int i = 0; i < means.Length; i++)
        {
            scores[i] = -Math.Abs(row.RequireFinite()[Parameters.Axis] - means[i]);
        }
    }

    protected override void ToProbabilities(Span<double> scores) => Softmax(scores);
}

internal sealed class AxisSumsTask(ClassList classes, int axis) : IPartitionTask<Sums>
{
    public static AxisSumsTask Load(StateReader state) => new(state.GetClasses("classes"), state.GetInt32("axis"));

    public void Save(StateWriter state) => state.Add("classes", classes).Add("axis", axis);

    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn features = partition.RequireFinite();
        double[]? weights = Labels.Weights(partition);
        var sums = new double[2 * classes.Count];
        foreach ((int row, int label) in Labels.Positions(partition, classes).Index())
        {
            double weight = weights?[row] ?? 1;
            sums[2 * label] += weight * features[row, axis];
            sums[(2 * label) + 1] += weight;
        }

        return new Sums(sums);
    }
}

/// <summary>Predicts the weighted mean of what the offsets leave of the labels.</summary>
[Stage("mean-residual")]
internal sealed partial record MeanResidual : Regressor<MeanResidualModel>, IWeightedLearner, IFeatureReader
{
    /// <summary>The offsets.</summary>
    [Role(ColumnRole.Offset)]
    public string OffsetCol { get; init; } = "offset";

    public FeatureEncoding FeatureEncoding => FeatureEncoding.Indices;

    protected override MeanResidualModel Train(Frame data, Job job)
    {
        Frame examples = Examples(data);
        double[] sums = job.Sum(examples, new ResidualSumsTask(), 2);
        return new MeanResidualModel(this, examples.Schema[0], sums[0] / sums[1]);
    }
}

internal sealed class MeanResidualModel(MeanResidual parameters, Field features, double mean)
    : RegressorModel(parameters, features), IReportable
{
    public void AddTo(ModelReport report) => report.AddTable("Residual", ["What", "Value"], [["mean <all>", Display.Number(mean)]]);

    protected override double Predict(StageRow row) => mean;
}

internal sealed class ResidualSumsTask : IPartitionTask<Sums>
{
    public void Save(StateWriter state)
    {
    }

    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn labels = partition.Numbers(partition.Schema.PositionOf(ColumnRole.Label));
        NumericColumn offsets = partition.Numbers(partition.Schema.PositionOf(ColumnRole.Offset));
        double[] weights = Labels.Weights(partition) ?? Make.Values(partition.RowCount, _ => 1);
        return new Sums([weights.Select((weight, row) => weight * (labels[row] - offsets[row])).Sum(), weights.Sum()]);
    }
}

using System.Text.Json.Nodes;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Scales each position of a vector to a standard deviation of 1, and can centre it. A constant position becomes 0.</summary>
[Stage("scale")]
public sealed partial record StandardScaler : Estimator<StandardScalerModel>, IVectorStage
{
    /// <summary>Whether the mean is subtracted. As in Spark, it is not by default.</summary>
    public bool WithMean { get; init; }

    /// <summary>Whether values are divided by the standard deviation.</summary>
    public bool WithStd { get; init; } = true;

    /// <summary>Whether the deviation divides by n, as scikit-learn's does, instead of by n - 1, as Spark's does.</summary>
    public bool Population { get; init; }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input) =>
        [input.Require(InputCol, ColumnKind.Vector).AsQuantities(OutputCol)];

    /// <inheritdoc />
    protected override StandardScalerModel Train(Frame data, Job job)
    {
        Frame vectors = data.Select(InputCol);
        CategoryIndices.WarnIfAmong(vectors.Schema[0], Name, job);
        using ISession session = job.Engine.Open(vectors, job, keepPartitions: false);
        Moments moments = MomentsTask.Run(session, vectors.Schema[0].Width);
        if (WithStd)
        {
            ExtremeValues.WarnIfSuspect(Name, vectors, moments, ExtremeValues.UseRobust, job);
        }

        return new(this, OutputFields(data.Schema).Single(), moments.Mean.ToArray(), moments.Deviations(sample: !Population));
    }
}

/// <summary>The means and deviations that a <see cref="StandardScaler" /> found.</summary>
public sealed partial class StandardScalerModel : StageModel
{
    private readonly double[] _mean;
    private readonly double[] _std;
    private readonly Conditioner _conditioner;

    /// <summary>Makes the model from the mean and the deviation at each position, which it keeps.</summary>
    public StandardScalerModel(StandardScaler parameters, Field output, double[] mean, double[] std)
        : base(parameters, [Field.Vector(parameters.InputCol, output.Width)], [output])
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(mean.Length, output.Width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(std.Length, output.Width);
        _mean = mean;
        _std = std;
        double[] origin = parameters.WithMean ? mean : new double[mean.Length];
        _conditioner = Conditioner.FromSpreads(origin, std.Select(deviation => parameters.WithStd ? deviation : 1));
    }

    /// <summary>The mean at each position.</summary>
    public IReadOnlyList<double> Mean => _mean.AsReadOnly();

    /// <summary>The standard deviation at each position.</summary>
    public IReadOnlyList<double> Std => _std.AsReadOnly();

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe().With("mean", Json.Numbers(_mean)).With("std", Json.Numbers(_std));

    internal static StandardScalerModel Load(StandardScaler parameters, StateReader state) =>
        new(parameters, state.GetField("output"), state.GetArray<double>("mean"), state.GetArray<double>("std"));

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) =>
        state.Add("output", Outputs[0]).AddArray<double>("mean", _mean).AddArray<double>("std", _std);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        row.RequireFinite().CopyTo(row.OutputVector(0));
        _conditioner.Apply(row.OutputVector(0));
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        double[] scaled = GC.AllocateUninitializedArray<double>(NumericColumn.CheckedSize(inputs.RowCount, _mean.Length));
        _conditioner.Read<double>(inputs.RequireFinite(), 0, scaled);
        return [NumericColumn.Of(scaled, _mean.Length)];
    }
}

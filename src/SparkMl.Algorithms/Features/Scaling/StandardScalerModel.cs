using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The means and deviations that a <see cref="StandardScaler" /> found.</summary>
public sealed class StandardScalerModel : RowTransformer
{
    private readonly double[] _mean;
    private readonly double[] _std;
    private readonly Conditioner _conditioner;

    internal StandardScalerModel(StandardScaler parameters, Field output, double[] mean, double[] std)
        : base([Field.Vector(parameters.InputCol, output.Width)], [output])
    {
        (Parameters, _mean, _std) = (parameters, mean, std);
        _conditioner = Conditioner.FromSpreads(parameters.WithMean
            ? mean
            : new double[mean.Length], std.Select(value => parameters.WithStd ? value : 1));
    }

    /// <summary>What it was fitted with.</summary>
    public StandardScaler Parameters { get; }

    /// <summary>The mean at each position.</summary>
    public IReadOnlyList<double> Mean => _mean.AsReadOnly();

    /// <summary>The standard deviation at each position.</summary>
    public IReadOnlyList<double> Std => _std.AsReadOnly();

    /// <inheritdoc />
    public override string Name => StandardScaler.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        StandardScaler.Table.Describe(Parameters).With("mean", Json.Numbers(_mean)).With("std", Json.Numbers(_std));

    internal static StandardScalerModel Read(StateReader state)
    {
        Field output = state.GetField("output");
        return new(
            StandardScaler.Table.Load(state),
            output,
            state.GetArray<double>("mean", output.Width),
            state.GetArray<double>("std", output.Width));
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        StandardScaler.Table.Save(Parameters, state)
            .Add("output", Outputs[0])
            .AddArray<double>("mean", _mean)
            .AddArray<double>("std", _std);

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

using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What is done to one position: (x - origin) * factor + offset.</summary>
internal readonly record struct Stretch(double Origin, double Factor, double Offset);

/// <summary>What a <see cref="RangeScaler" /> found: each value x becomes (x - origin) * factor + offset.</summary>
public sealed class RangeScalerModel : RowTransformer
{
    private readonly double[] _origins;
    private readonly double[] _factors;
    private readonly double[] _offsets;

    internal RangeScalerModel(RangeScaler parameters, Field output, Stretch[] stretches)
        : base([Field.Vector(parameters.InputCol, output.Width)], [output])
    {
        (Parameters, _origins) = (parameters, Array.ConvertAll(stretches, stretch => stretch.Origin));
        (_factors, _offsets) =
            (Array.ConvertAll(stretches, stretch => stretch.Factor), Array.ConvertAll(stretches, stretch => stretch.Offset));
    }

    /// <summary>What it was fitted with.</summary>
    public RangeScaler Parameters { get; }

    /// <summary>What is subtracted at each position.</summary>
    public IReadOnlyList<double> Origins => _origins.AsReadOnly();

    /// <summary>What the difference is multiplied by.</summary>
    public IReadOnlyList<double> Factors => _factors.AsReadOnly();

    /// <summary>What is added at last.</summary>
    public IReadOnlyList<double> Offsets => _offsets.AsReadOnly();

    /// <inheritdoc />
    public override string Name => Parameters.Name;

    /// <inheritdoc />
    public override JsonObject Describe() => Parameters.OwnTable.Describe(Parameters)
        .With("origins", Json.Numbers(_origins)).With("factors", Json.Numbers(_factors)).With("offsets", Json.Numbers(_offsets));

    internal static RangeScalerModel Read(RangeScaler parameters, StateReader state)
    {
        Field output = state.GetField("output");
        double[] Values(string name) => state.GetArray<double>(name, output.Width);
        return new(
            parameters,
            output,
            [.. Values("origins").Zip(Values("factors"), Values("offsets")).Select(x => new Stretch(x.First, x.Second, x.Third))]);
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Parameters.OwnTable.Save(Parameters, state).Add("output", Outputs[0])
        .AddArray<double>("origins", _origins).AddArray<double>("factors", _factors).AddArray<double>("offsets", _offsets);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        row.GetVector(0).CopyTo(row.OutputVector(0));
        VectorOps.Standardize<double>(row.OutputVector(0), _origins, _factors);
        VectorOps.Add<double>(row.OutputVector(0), _offsets);
    }
}

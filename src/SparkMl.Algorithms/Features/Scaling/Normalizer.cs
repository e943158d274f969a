using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Scales each vector to a length of 1. A vector of zeros stays as it is.</summary>
public sealed record Normalizer : Estimator<NormalizerModel>
{
    internal const string StageName = "normalize";

    /// <summary>The norm that measures the length: at least 1, or infinity for the largest magnitude.</summary>
    public double P { get; init; } = 2;

    /// <summary>The vector column to read.</summary>
    public string InputCol { get; init; } = ColumnNames.Features;

    /// <summary>The column to write. By default the result replaces the input.</summary>
    public string OutputCol { get => field ?? InputCol; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<Normalizer> Table { get; } = new ParameterTable<Normalizer>(new())
        .Number("p", s => s.P, (s, v) => s with { P = v })
        .Text("inputCol", s => s.InputCol, (s, v) => s with { InputCol = v })
        .Text("outputCol", s => s.OutputCol, (s, v) => s with { OutputCol = v });

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Check.Between("p", P, 1, double.PositiveInfinity);
        return [input.Require(InputCol, ColumnKind.Vector).AsQuantities(OutputCol)];
    }

    /// <inheritdoc />
    protected override NormalizerModel Train(Frame data, Job job)
    {
        CategoryIndices.WarnIfAmong(data.Schema[InputCol], Name, job);
        return new NormalizerModel(this, OutputFields(data.Schema).Single());
    }
}

/// <summary>Does what a <see cref="Normalizer" /> describes.</summary>
public sealed class NormalizerModel : RowTransformer
{
    internal NormalizerModel(Normalizer parameters, Field output)
        : base([Field.Vector(parameters.InputCol, output.Width)], [output]) => Parameters = parameters;

    /// <summary>What it was made with.</summary>
    public Normalizer Parameters { get; }

    /// <inheritdoc />
    public override string Name => Normalizer.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => Normalizer.Table.Describe(Parameters);

    internal static NormalizerModel Read(StateReader state) => new(Normalizer.Table.Load(state), state.GetField("output"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Normalizer.Table.Save(Parameters, state).Add("output", Outputs[0]);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        ReadOnlySpan<double> values = row.RequireFinite();
        (double largest, double sum, double p) = (Math.Abs(TensorPrimitives.MaxMagnitude(values)), 0, Parameters.P);
        foreach (double value in largest > 0 && double.IsFinite(p) ? values : [])
        {
            // Shares of the largest value neither overflow nor vanish when raised to a power.
            double share = Math.Abs(value) / largest;
            sum += p == 1 ? share : p == 2 ? share * share : Math.Pow(share, p);
        }

        TensorPrimitives.Divide(values, largest > 0 ? largest * Math.Pow(sum, 1 / p) : 1, row.OutputVector(0));
    }
}

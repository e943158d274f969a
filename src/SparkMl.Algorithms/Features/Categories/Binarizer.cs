using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Turns each value into 1 if it is above a threshold, and otherwise into 0. As in Spark, a missing value is not above.</summary>
public sealed record Binarizer : Estimator<BinarizerModel>
{
    internal const string StageName = "binarize";

    /// <summary>The greatest value that becomes 0. The default is 0.</summary>
    public double Threshold { get; init; }

    /// <summary>The number or vector column to read.</summary>
    public string InputCol { get; init; } = ColumnNames.Features;

    /// <summary>The column to write. By default the result replaces the input.</summary>
    public string OutputCol { get => field ?? InputCol; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<Binarizer> Table { get; } = new ParameterTable<Binarizer>(new())
        .Number("threshold", s => s.Threshold, (s, v) => s with { Threshold = v })
        .Text("inputCol", s => s.InputCol, (s, v) => s with { InputCol = v })
        .Text("outputCol", s => s.OutputCol, (s, v) => s with { OutputCol = v });

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        Check.Between("threshold", Threshold, double.NegativeInfinity, double.PositiveInfinity);
        return [input.Require(InputCol, ColumnKind.Number, ColumnKind.Vector).AsQuantities(OutputCol)];
    }

    /// <inheritdoc />
    protected override BinarizerModel Train(Frame data, Job job) => new(this, OutputFields(data.Schema).Single());
}

/// <summary>Does what a <see cref="Binarizer" /> describes.</summary>
public sealed class BinarizerModel : RowTransformer
{
    internal BinarizerModel(Binarizer parameters, Field output)
        : base([output with { Name = parameters.InputCol }], [output]) => Parameters = parameters;

    /// <summary>What it was made with.</summary>
    public Binarizer Parameters { get; }

    /// <inheritdoc />
    public override string Name => Binarizer.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => Binarizer.Table.Describe(Parameters);

    internal static BinarizerModel Read(StateReader state) => new(Binarizer.Table.Load(state), state.GetField("output"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Binarizer.Table.Save(Parameters, state).Add("output", Outputs[0]);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        ReadOnlySpan<double> values = row.GetVector(0);
        Span<double> flags = row.OutputVector(0);
        for (int i = 0; i < values.Length; i++)
        {
            flags[i] = values[i] > Parameters.Threshold ? 1 : 0;
        }
    }
}

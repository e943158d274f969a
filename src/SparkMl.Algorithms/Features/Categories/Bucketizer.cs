using System.Text.Json.Nodes;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Turns a number into the index of its range. A range holds its lower end, and the last one its upper end too.</summary>
public sealed record Bucketizer : Estimator<BucketizerModel>
{
    internal const string StageName = "bucketize";

    /// <summary>At least three ascending ends, which may be infinite. A value outside them is an error.</summary>
    public IReadOnlyList<double> Splits { get; init; } = [];

    /// <summary>What to do with a missing value.</summary>
    public HandleInvalid HandleInvalid { get; init; }

    /// <summary>Whether a missing value that is not skipped stays missing, as Spark's null does. Otherwise it is Spark's NaN.</summary>
    public bool PassMissing { get; init; }

    /// <summary>The number column to read.</summary>
    public string InputCol { get; init; } = "value";

    /// <summary>The column to write. By default the result replaces the input.</summary>
    public string OutputCol { get => field ?? InputCol; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<Bucketizer> Table { get; } = new ParameterTable<Bucketizer>(new())
        .Numbers("splits", '/', s => s.Splits, (s, v) => s with { Splits = v })
        .Choice("handleInvalid", CategoryList.HandleInvalidNames, s => s.HandleInvalid, (s, v) => s with { HandleInvalid = v })
        .Flag("passMissing", s => s.PassMissing, (s, v) => s with { PassMissing = v })
        .Text("inputCol", s => s.InputCol, (s, v) => s with { InputCol = v })
        .Text("outputCol", s => s.OutputCol, (s, v) => s with { OutputCol = v });

    /// <summary>Checks the parameters, and describes the column of indices.</summary>
    internal Field Indices()
    {
        Check.Defined("handleInvalid", HandleInvalid);
        (double From, double To)[] ranges = [.. Splits.Zip(Splits.Skip(1))];
        string[] names = [.. ranges.Select(range => $"{Display.Number(range.From)}, {Display.Number(range.To)}")];
        return ranges.Length >= 2 && ranges.All(range => range.From < range.To)
            ? Field.Number(
                OutputCol) with
            { Slots = [new(InputCol, HandleInvalid == HandleInvalid.Keep ? [.. names, CategoryList.Unknown] : names)] }
            : throw new ParameterException("splits must be at least three ascending numbers.");
    }

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        input.Require(InputCol, ColumnKind.Number);
        return [Indices()];
    }

    /// <inheritdoc />
    protected override BucketizerModel Train(Frame data, Job job) => new(this with { Splits = [.. Splits] });
}

/// <summary>Does what a <see cref="Bucketizer" /> describes.</summary>
public sealed class BucketizerModel : RowTransformer
{
    private readonly double[] _splits;

    internal BucketizerModel(Bucketizer parameters)
        : base([Field.Number(parameters.InputCol)], [parameters.Indices()]) => (Parameters, _splits) = (parameters, [.. parameters.Splits]);

    /// <summary>What it was made with.</summary>
    public Bucketizer Parameters { get; }

    /// <inheritdoc />
    public override string Name => Bucketizer.StageName;

    /// <inheritdoc />
    protected override bool SkipsRows => Parameters.HandleInvalid == HandleInvalid.Skip;

    /// <inheritdoc />
    public override JsonObject Describe() => Bucketizer.Table.Describe(Parameters);

    internal static BucketizerModel Read(StateReader state) => new(Bucketizer.Table.Load(state));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => Bucketizer.Table.Save(Parameters, state);

    /// <inheritdoc />
    protected override bool Keeps(StageRow row) => !double.IsNaN(row.GetNumber(0));

    /// <inheritdoc />
    protected override void Map(StageRow row) => row.SetNumber(0, row.GetNumber(0) switch
    {
        double.NaN when Parameters.PassMissing => double.NaN,
        double.NaN when Parameters.HandleInvalid == HandleInvalid.Keep => _splits.Length - 1,
        double.NaN => throw Bad("is missing. Set handleInvalid to skip or keep such rows."),
        double value when value < _splits[0] || value > _splits[^1] => throw Bad(
            $"is {Display.Number(value)}, outside the splits from {Display.Number(_splits[0])} to {Display.Number(_splits[^1])}."),
        double value => ClassList.Search(_splits, value) is var found && found >= 0 ? Math.Min(found, _splits.Length - 2) : ~found - 1,
    });

    private BadDataException Bad(string problem) => new($"column {Display.Quote(Inputs[0].Name)} {problem}");
}

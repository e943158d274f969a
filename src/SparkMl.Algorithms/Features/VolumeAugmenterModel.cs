using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Moves a vector's values to where a <see cref="VolumeAugmenter" /> puts them. Missing values move like any other.</summary>
public sealed class VolumeAugmenterModel : RowTransformer
{
    private readonly int[] _sources;

    internal VolumeAugmenterModel(VolumeAugmenter parameters, Field output)
        : base([Field.Vector(parameters.InputCol, output.Width)], [output])
    {
        parameters.CheckFits(Inputs[0]);
        (Parameters, _sources) = (parameters, [.. Enumerable.Range(0, output.Width).Select(parameters.SourceOf)]);
    }

    /// <summary>What it was made with.</summary>
    public VolumeAugmenter Parameters { get; }

    /// <inheritdoc />
    public override string Name => VolumeAugmenter.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => VolumeAugmenter.Table.Describe(Parameters);

    internal static VolumeAugmenterModel Read(StateReader state) => new(VolumeAugmenter.Table.Load(state), state.GetField("output"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => VolumeAugmenter.Table.Save(Parameters, state).Add("output", Outputs[0]);

    /// <inheritdoc />
    protected override void Map(StageRow row) => Move(row.GetVector(0), row.OutputVector(0));

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        double[] values = inputs.Numbers(0).ToArray();
        var original = new double[_sources.Length];
        for (int start = 0; start < values.Length; start += original.Length)
        {
            Span<double> row = values.AsSpan(start, original.Length);
            row.CopyTo(original);
            Move(original, row);
        }

        return [NumericColumn.Compact(values, original.Length)];
    }

    private void Move(ReadOnlySpan<double> from, Span<double> to)
    {
        for (int position = 0; position < to.Length; position++)
        {
            to[position] = from[_sources[position]];
        }
    }
}

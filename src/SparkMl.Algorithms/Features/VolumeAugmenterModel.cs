namespace SparkMl;

/// <summary>Moves a vector's values to where a <see cref="VolumeAugmenter" /> puts them. Missing values move like any other.</summary>
public sealed partial class VolumeAugmenterModel : StageModel
{
    private readonly int[] _sources;

    internal VolumeAugmenterModel(VolumeAugmenter parameters, Field output)
        : base(parameters, [Field.Vector(parameters.InputCol, output.Width)], [output])
    {
        parameters.TransformSchema(Inputs);
        _sources = [.. Enumerable.Range(0, output.Width).Select(parameters.SourceOf)];
    }

    internal static VolumeAugmenterModel Load(VolumeAugmenter parameters, StateReader state) =>
        new(parameters, state.GetField("output"));

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => state.Add("output", Outputs[0]);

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

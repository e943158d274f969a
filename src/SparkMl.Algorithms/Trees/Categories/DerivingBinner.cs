using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Gives the bins of another binner, and after them those of some quantities that are derived from categories.</summary>
/// <param name="plain">The other binner.</param>
/// <param name="derived">The quantities.</param>
/// <param name="seed">What deals the rows into folds.</param>
internal sealed partial class DerivingBinner(Binner plain, CategoryLevels[] derived, long seed)
    : Binner(plain.Inputs[0].Name, plain.Inputs[0].Width, [.. plain.Features, .. derived.Select(levels => levels.ToBins())])
{
    public override string Name => "bin-derive";

    public override bool IsSparse => plain.IsSparse;

    public override double BinsPerRow => plain.BinsPerRow + derived.Length;

    public override int PositionOf(int feature) => DerivedAt(feature)?.Source.Position ?? plain.PositionOf(feature);

    public override CategoryLevels? DerivedAt(int feature) =>
        feature < plain.Features.Length ? null : derived[feature - plain.Features.Length];

    protected override void Map(StageRow row) => throw new NotSupportedException("Only the rows of a frame have folds.");

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        var bins = NumericColumn.Join(plain.BinsOf(inputs, cpu), LevelsOf(inputs));
        return [IsSparse && !bins.IsSparse ? NonZeros.Compress(bins) : bins];
    }

    [MethodImpl(Simd.Hot)]
    private NumericColumn LevelsOf(Partition inputs)
    {
        byte[] folds = WideFeature.FoldsOf(inputs, seed);
        var found = new byte[NumericColumn.CheckedSize(folds.Length, derived.Length)];
        int[] cells = [];
        for (int i = 0; i < derived.Length; i++)
        {
            (WideFeature source, byte[] levels) = derived[i];
            if (i == 0 || source != derived[i - 1].Source)
            {
                cells = source.CellsOf(inputs.Numbers(0), folds);
            }

            for (int row = 0; row < cells.Length; row++)
            {
                found[(row * derived.Length) + i] = levels[cells[row]];
            }
        }

        return NumericColumn.Of(found, derived.Length);
    }
}

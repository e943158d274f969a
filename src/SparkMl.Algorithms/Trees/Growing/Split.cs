using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A way to divide a node's rows.</summary>
/// <param name="Feature">The feature that is looked at.</param>
/// <param name="Left">Its bins that go left, the missing bin among them or not.</param>
/// <param name="FoundGain">The fall in weighted impurity, in the node's steps.</param>
/// <param name="LeftTotals">The sums of the rows that go left.</param>
internal sealed record Split(int Feature, BinSet Left, double FoundGain, double[] LeftTotals)
{
    /// <summary>A split must gain this many times as much as an earlier one to replace it, so that rounding breaks no tie.</summary>
    public const double Margin = 1 + 1e-9;

    /// <summary>What a later split must exceed.</summary>
    public double Bar => FoundGain * Margin;

    /// <summary>The gain with the last bit that models have.</summary>
    public double Gain => Bar / Margin;

    /// <summary>The side that seems to have fewer rows, where neither their count nor their weight tells.</summary>
    public int? SmallerSide { get; init; }

    /// <summary>How far short of the greatest gain in a layout a split may fall, as a share, and still sway which one wins.</summary>
    /// <remarks>It does so only through a chain of near ties up to the greatest, with at most a link per split.</remarks>
    [MethodImpl(Simd.Inline)]
    public static double ReachOfTies(HistogramLayout layout) => 2 * (Margin - 1) * layout.Length;

    [MethodImpl(Simd.Hot)]
    public static Split Read(BinaryReader reader)
    {
        int feature = reader.Read7BitEncodedInt();
        BinSet left = default;
        foreach (ref long word in (Span<long>)left)
        {
            word = reader.Read7BitEncodedInt64();
        }

        double gain = reader.ReadDouble();
        var totals = new double[reader.Read7BitEncodedInt()];
        foreach (ref double total in totals.AsSpan())
        {
            total = reader.Read7BitEncodedInt64();
        }

        int side = reader.ReadSByte();
        return new Split(feature, left, gain, totals) { SmallerSide = side < 0 ? null : side };
    }

    [MethodImpl(Simd.Hot)]
    public void Write(BinaryWriter writer)
    {
        BinSet left = Left;
        writer.Write7BitEncodedInt(Feature);
        foreach (long word in left)
        {
            writer.Write7BitEncodedInt64(word);
        }

        writer.Write(FoundGain);
        writer.Write7BitEncodedInt(LeftTotals.Length);
        foreach (double total in LeftTotals)
        {
            writer.Write7BitEncodedInt64((long)total);
        }

        writer.Write((sbyte)(SmallerSide ?? -1));
    }
}

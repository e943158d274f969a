using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>The bin of each row and feature, from 0 to 255, behind the three things that a tree learner does with them.</summary>
[Experimental(Experiments.LowLevel)]
public abstract class BinStorage
{
    private const int WeighedAtOnce = 4096;

    private protected BinStorage()
    {
    }

    /// <summary>Whether it holds the bins feature after feature, as a <see cref="BinSplit" /> needs them.</summary>
    public bool IsByFeature => ByFeature is not null;

    internal virtual BinTable? ByFeature => null;

    /// <summary>The longs in which <see cref="Partition" /> can divide some rows, if they are more than a few.</summary>
    [MethodImpl(Simd.Inline)]
    public static int SpareFor(int rows, bool haveAmounts) => checked((int)((long)rows * (haveAmounts ? 5 : 3) / 4));

    /// <summary>Adds rows to the bins that they fall in.</summary>
    /// <param name="rows">The rows to add.</param>
    /// <param name="layout">The features to look at.</param>
    /// <param name="histogram">Memory from <see cref="HistogramLayout.Rent" />.</param>
    /// <param name="rowWeights">The weight of every row in the storage, if the bins sum it.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(NodeRows rows, HistogramLayout layout, Span<double> histogram, double[]? rowWeights = null)
    {
        if (layout.Shape is { Classes: <= 0, Lanes: 2 } && rows.Amounts.IsEmpty)
        {
            Add<PackedUpdate>(rows, layout, histogram);
        }
        else if (layout.Shape.Classes <= 0)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Amounts.Length, rows.Length, nameof(rows));
            Add<PairUpdate>(rows, layout, histogram);
        }
        else if (rows.Amounts.IsEmpty)
        {
            Add<TallyUpdate>(rows, layout, histogram);
        }
        else
        {
            Add<ClassUpdate>(rows, layout, histogram);
        }

        if (layout.Shape.HasRowWeight)
        {
            ArgumentNullException.ThrowIfNull(rowWeights);
            AddRowWeights(rows.Entries, layout, histogram, rowWeights);
        }

        if (layout.Shape.HasCount)
        {
            Add<CountUpdate>(rows, layout, histogram);
        }
    }

    /// <summary>About how many bins would be added to for some entries.</summary>
    public virtual long CountUpdates(ReadOnlySpan<RowEntry> entries, HistogramLayout layout) =>
        (long)(entries.Length * UpdatesPerRow(layout));

    /// <summary>The same for a typical row.</summary>
    public virtual double UpdatesPerRow(HistogramLayout layout) => layout.Features.Length;

    /// <summary>Moves to the front the rows whose bin of a feature is in a set, and returns how many they are.</summary>
    /// <param name="rows">The rows to divide. Each side keeps its order.</param>
    /// <param name="feature">The feature that decides.</param>
    /// <param name="left">The bins that go to the front.</param>
    /// <param name="spare">Memory to work in. If it is less than <see cref="SpareFor" /> says, the pool's is used.</param>
    [MethodImpl(Simd.Hot)]
    public int Partition(NodeRows rows, int feature, in BinSet left, Span<long> spare = default)
    {
        int needed = RowPartition.RoomFor(rows);
        if (spare.Length >= needed)
        {
            return RowPartition.Divide(this, rows, feature, left, spare);
        }

        using var room = new Rented<long>(needed);
        return RowPartition.Divide(this, rows, feature, left, room.Span);
    }

    /// <summary>Copies each entry's bin of a feature.</summary>
    public abstract void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins);

    /// <summary>The column by feature that holds a feature, and its bytes that stand for some bins.</summary>
    internal virtual (int Column, BinSet Left) Locate(int feature, in BinSet left) => (feature, left);

    private protected abstract void Add<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
        where TUpdate : struct, IBinUpdate;

    // The amounts have no room for a third number, so copies carry the weight, as if its lane were their class.
    [MethodImpl(Simd.Hot)]
    private void AddRowWeights(ReadOnlySpan<RowEntry> entries, HistogramLayout layout, Span<double> histogram, double[] rowWeights)
    {
        ushort lane = checked((ushort)layout.Shape.Sums);
        using var entryRoom = new Rented<RowEntry>(WeighedAtOnce);
        using var amountRoom = new Rented<RowAmounts>(WeighedAtOnce);
        for (int first = 0; first < entries.Length; first += WeighedAtOnce)
        {
            var copies = new NodeRows(entryRoom.Span[..Math.Min(WeighedAtOnce, entries.Length - first)], amountRoom.Span);
            for (int i = 0; i < copies.Length; i++)
            {
                RowEntry entry = entries[first + i];
                copies.Entries[i] = entry with { Lane = lane };
                copies.Amounts[i] = new RowAmounts(0, entry.Count * rowWeights[entry.Row]);
            }

            Add<ClassUpdate>(copies, layout, histogram);
        }
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Only the bins that are not their feature's commonest, listed by row and by feature. It serves any choice of features.</summary>
/// <remarks>
/// Each job takes the shorter way: few rows go by their own lists, and few features by theirs.
/// <see cref="HistogramLayout.Complete" /> works out the commonest bins.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed class SparseBins : BinStorage
{
    /// <summary>The memory that each listed bin takes.</summary>
    public const int BytesPerBin = 2 * (sizeof(int) + sizeof(byte));

    // Searching a row for a feature takes about as long as so many steps along the feature's list.
    private const int StepsPerSearch = 16;

    private readonly BinLists _byRow;
    private readonly BinLists _byFeature;
    private readonly byte[] _commonest;

    /// <summary>Copies a column that holds what <see cref="Encode" /> gives, with each feature's commonest bin.</summary>
    public SparseBins(NumericColumn codes, byte[] commonest)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(commonest.Length, codes.Width);
        _commonest = commonest;
        _byRow = BinLists.OfRows(codes, commonest);
        _byFeature = _byRow.Transpose(codes.Width);
    }

    internal int RowCount => _byRow.Count;

    internal BinLists ListsByFeature => _byFeature;

    internal byte[] Commonest => _commonest;

    /// <summary>The number that stands for a bin in a sparse column. It is 0 for the commonest.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Encode(int bin, int commonest) => bin ^ commonest;

    /// <summary>How many bins are listed for some rows.</summary>
    [MethodImpl(Simd.Hot)]
    public long CountListed(ReadOnlySpan<RowEntry> entries)
    {
        long count = 0;
        foreach (ref readonly RowEntry entry in entries)
        {
            count += _byRow.LengthOf(entry.Row);
        }

        return count;
    }

    /// <summary>The features for which any of some rows has a listed bin, ascending. No other can divide them.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] FeaturesOf(ReadOnlySpan<RowEntry> entries)
    {
        using var features = new FeatureMarks(_commonest.Length);
        foreach (ref readonly RowEntry entry in entries)
        {
            features.Add(_byRow.OwnersOf(entry.Row));
        }

        return features.ToArray();
    }

    /// <inheritdoc />
    public override long CountUpdates(ReadOnlySpan<RowEntry> entries, HistogramLayout layout) =>
        Math.Min(CountListed(entries), CountListed(layout.Features));

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public override void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins)
    {
        if (_byFeature.LengthOf(feature) > (long)StepsPerSearch * entries.Length)
        {
            GatherByRow(entries, feature, bins);
        }
        else
        {
            GatherByFeature(entries, feature, bins);
        }
    }

    private protected override void Add<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(histogram.Length, layout.Length + (HistogramLayout.SpareBins * layout.Lanes));

        // Going by feature also goes through the histogram in order, which is worth some more steps.
        if (CountListed(layout.Features) < 2 * CountListed(rows.Entries))
        {
            AddByFeature<TUpdate>(rows, layout, histogram);
        }
        else
        {
            AddByRow<TUpdate>(rows, layout, histogram);
        }
    }

    [MethodImpl(Simd.Hot)]
    private long CountListed(ReadOnlySpan<int> features)
    {
        long count = 0;
        foreach (int feature in features)
        {
            count += _byFeature.LengthOf(feature);
        }

        return count;
    }

    // The table of places is never cleared: a place counts only if what stands there points back.
    [MethodImpl(Simd.Hot)]
    private unsafe void AddByFeature<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        using var rented = new Rented<int>(_byRow.Count);
        Span<int> places = rented.Span;
        for (int i = 0; i < rows.Length; i++)
        {
            places[rows.Entries[i].Row] = i;
        }

        ReadOnlySpan<int> features = layout.Features;
        nint stride = layout.Lanes;
        fixed (double* sums = histogram)
        fixed (RowEntry* entries = rows.Entries)
        fixed (RowAmounts* amounts = rows.Amounts)
        {
            for (int j = 0; j < features.Length; j++)
            {
                ReadOnlySpan<int> owners = _byFeature.OwnersOf(features[j]);
                ReadOnlySpan<byte> bins = _byFeature.BinsOf(features[j]);
                double* firstBin = sums + (layout.Starts[j] * stride);
                for (int i = 0; i < owners.Length; i++)
                {
                    int place = places[owners[i]];
                    if ((uint)place < rows.Length && entries[place].Row == owners[i])
                    {
                        (nint lane, Vector128<double> added) = TUpdate.Of(entries + place, amounts + place, stride);
                        TUpdate.Add(firstBin + (bins[i] * stride) + lane, added);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddByRow<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
        where TUpdate : struct, IBinUpdate
    {
        using var rented = new Rented<int>(_byFeature.Count);
        Span<int> places = rented.Span;
        ReadOnlySpan<int> chosen = layout.Features;
        for (int j = 0; j < chosen.Length; j++)
        {
            places[chosen[j]] = j;
        }

        ReadOnlySpan<int> starts = layout.Starts;
        nint stride = layout.Lanes;
        fixed (double* sums = histogram)
        fixed (RowEntry* entries = rows.Entries)
        fixed (RowAmounts* amounts = rows.Amounts)
        {
            for (int row = 0; row < rows.Length; row++)
            {
                ReadOnlySpan<int> features = _byRow.OwnersOf(entries[row].Row);
                ReadOnlySpan<byte> bins = _byRow.BinsOf(entries[row].Row);
                (nint lane, Vector128<double> added) = TUpdate.Of(entries + row, amounts + row, stride);
                for (int i = 0; i < features.Length; i++)
                {
                    int place = places[features[i]];
                    if ((uint)place < chosen.Length && chosen[place] == features[i])
                    {
                        TUpdate.Add(sums + ((starts[place] + bins[i]) * stride) + lane, added);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void GatherByRow(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins)
    {
        for (int i = 0; i < entries.Length; i++)
        {
            int found = _byRow.OwnersOf(entries[i].Row).BinarySearch(feature);
            bins[i] = found < 0 ? _commonest[feature] : _byRow.BinsOf(entries[i].Row)[found];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void GatherByFeature(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins)
    {
        using var rented = new Rented<byte>(_byRow.Count);
        Span<byte> ofRow = rented.Span;
        byte commonest = _commonest[feature];
        foreach (RowEntry entry in entries)
        {
            ofRow[entry.Row] = commonest;
        }

        ReadOnlySpan<int> owners = _byFeature.OwnersOf(feature);
        ReadOnlySpan<byte> listed = _byFeature.BinsOf(feature);
        for (int i = 0; i < owners.Length; i++)
        {
            ofRow[owners[i]] = listed[i];
        }

        for (int i = 0; i < entries.Length; i++)
        {
            bins[i] = ofRow[entries[i].Row];
        }
    }
}

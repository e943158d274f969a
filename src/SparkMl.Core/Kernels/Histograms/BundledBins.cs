using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Features in bundles, each a column of bytes whose codes stand for the bins of all its features.</summary>
/// <remarks>
/// The columns of a one-hot category share a byte, as do flags, or the parts of a date. Rows are summed by code, and each code's sums
/// then go to its bins. No two combinations share a code, so the sums are those of any other storage. Of sparse rows it skips the
/// commonest bins.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed class BundledBins : BinStorage
{
    // Summing a listed bin takes about as long as so many codes.
    private const int CodesPerListedBin = 4;

    private readonly DenseBins _codes;
    private readonly int[] _bundles;
    private readonly int[] _codeCounts;
    private readonly int[] _bundleOf;
    private readonly byte[] _commonest;

    // For each feature, the codes that name a bin of it.
    private readonly List<(byte Code, byte Bin)>[] _binsOf;

    private BundledBins(Bundler bundler, byte[] columns, int rowCount, int[] bundleOf, byte[] commonest, Cpu cpu)
    {
        _bundles = [.. Enumerable.Range(0, bundler.Meanings.Count)];
        _codeCounts = [.. bundler.Meanings.Select(codes => Math.Max(1, Array.FindLastIndex(codes, meaning => meaning is not null) + 1))];
        _codes = new DenseBins(BinTable.OfColumns(columns, rowCount, _bundles.Length), cpu);
        _bundleOf = bundleOf;
        _commonest = commonest;
        _binsOf = Array.ConvertAll(bundleOf, _ => new List<(byte, byte)>());
        foreach (CodeMeaning?[] meanings in bundler.Meanings)
        {
            for (int code = 0; code < meanings.Length; code++)
            {
                for (CodeMeaning? meaning = meanings[code]; meaning is not null; meaning = meaning.Rest)
                {
                    _binsOf[meaning.Feature].Add(((byte)code, meaning.Bin));
                }
            }
        }
    }

    /// <summary>The bytes of each row.</summary>
    public int Width => _bundles.Length;

    internal override BinTable? ByFeature => _codes.ByFeature;

    /// <summary>Bundles the features of a column that is stored as bytes.</summary>
    public static BundledBins Of(NumericColumn bins, Cpu cpu)
    {
        byte[] columns = BinTable.Transposed(bins, cpu);
        var bundler = new Bundler(columns, bins.RowCount);
        var bundleOf = new int[bins.Width];
        for (int feature = 0; feature < bundleOf.Length; feature++)
        {
            bundleOf[feature] = bundler.Add(feature, rows: [], columns.AsSpan(feature * bins.RowCount, bins.RowCount));
        }

        return new BundledBins(bundler, columns, bins.RowCount, bundleOf, new byte[bins.Width], cpu);
    }

    /// <summary>Bundles sparse features, or returns null if they would take too many bundles, as the words of texts do.</summary>
    public static BundledBins? TryCreate(SparseBins sparse, Cpu cpu)
    {
        BinLists features = sparse.ListsByFeature;
        long room = Math.Min(((long)CodesPerListedBin * features.Total) + sparse.RowCount, Array.MaxLength);
        if (sparse.RowCount == 0 || features.Count > Bundler.Codes * (room / sparse.RowCount))
        {
            return null;
        }

        byte[] columns = GC.AllocateUninitializedArray<byte>((int)room);
        var bundler = new Bundler(columns, sparse.RowCount);
        var bundleOf = new int[features.Count];
        for (int feature = 0; feature < bundleOf.Length; feature++)
        {
            bundleOf[feature] = bundler.Add(feature, features.OwnersOf(feature), features.BinsOf(feature));
            if (bundleOf[feature] < 0)
            {
                return null;
            }
        }

        return new BundledBins(bundler, columns, sparse.RowCount, bundleOf, sparse.Commonest, cpu);
    }

    /// <inheritdoc />
    public override double UpdatesPerRow(HistogramLayout layout) => Math.Min(Width, layout.Features.Length);

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public override void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins)
    {
        Span<byte> binOfCode = stackalloc byte[Bundler.Codes];
        Decode(feature, binOfCode);
        _codes.Gather(entries, _bundleOf[feature], bins);
        foreach (ref byte bin in bins[..entries.Length])
        {
            bin = binOfCode[bin];
        }
    }

    [MethodImpl(Simd.Hot)]
    internal override (int Column, BinSet Left) Locate(int feature, in BinSet left)
    {
        Span<byte> binOfCode = stackalloc byte[Bundler.Codes];
        Decode(feature, binOfCode);
        BinSet codes = default;
        for (int code = 0; code < _codeCounts[_bundleOf[feature]]; code++)
        {
            if (left.Contains(binOfCode[code]))
            {
                codes.Add(code);
            }
        }

        return (_bundleOf[feature], codes);
    }

    [MethodImpl(Simd.Hot)]
    private protected override void Add<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        ReadOnlySpan<int> features = layout.Features;
        var byCode = new HistogramLayout(features.Length == _bundleOf.Length ? _bundles : BundlesOf(features), _codeCounts, layout.Shape);
        using Rented<double> room = byCode.Rent();
        TableSweep<TUpdate>.Add(_codes.TableFor(rows, byCode), rows, byCode, room.Span);
        for (int position = 0; position < features.Length; position++)
        {
            Span<double> bins = layout.BinsOf(position, histogram);
            ReadOnlySpan<double> sums = byCode.BinsOf(byCode.Features.BinarySearch(_bundleOf[features[position]]), room.Span);
            Spread(sums, CollectionsMarshal.AsSpan(_binsOf[features[position]]), layout.Lanes, bins);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Spread(ReadOnlySpan<double> sums, ReadOnlySpan<(byte Code, byte Bin)> meanings, int lanes, Span<double> bins)
    {
        ReadOnlySpan<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(sums);
        Span<Vector128<double>> binPairs = MemoryMarshal.Cast<double, Vector128<double>>(bins);
        foreach ((byte code, byte bin) in meanings)
        {
            if (lanes == 2)
            {
                binPairs[bin] += pairs[code];
                continue;
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                bins[(bin * lanes) + lane] += sums[(code * lanes) + lane];
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int[] BundlesOf(ReadOnlySpan<int> features)
    {
        using var bundles = new FeatureMarks(Width);
        foreach (int feature in features)
        {
            bundles.Add(_bundleOf[feature]);
        }

        return bundles.ToArray();
    }

    [MethodImpl(Simd.Inline)]
    private void Decode(int feature, Span<byte> binOfCode)
    {
        binOfCode.Fill(_commonest[feature]);
        foreach ((byte code, byte bin) in _binsOf[feature])
        {
            binOfCode[code] = bin;
        }
    }
}

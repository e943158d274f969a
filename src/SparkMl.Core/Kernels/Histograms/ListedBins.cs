using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Features in groups, of which each row lists the bins that it falls in, except the commonest. It serves one layout.</summary>
/// <remarks>
/// In images and one-hot data that bin holds most of the values, and <see cref="HistogramLayout.Complete" /> works it out from a
/// node's totals. To divide nodes, the bins are also kept as bytes, feature after feature.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed class ListedBins : BinStorage
{
    private readonly List<ListedFeatures> _groups;
    private readonly BinTable _byFeature;
    private readonly double _binsPerRow;

    private ListedBins(NumericColumn bins, List<ListedFeatures> groups, Cpu cpu)
    {
        _groups = groups;
        _byFeature = BinTable.ByFeature(bins, cpu);
        _binsPerRow = groups.Sum(group => (double)group.Listed) / Math.Max(1, bins.RowCount);
        groups.ForEach(group => group.Fill(bins, cpu));
    }

    /// <summary>The memory that the lists take.</summary>
    public long ListBytes => _groups.Sum(group => group.Bytes);

    internal override BinTable ByFeature => _byFeature;

    /// <summary>Lists the bins, or returns null if the layout has none or the lists would be too long.</summary>
    /// <param name="bins">A column that is stored as bytes.</param>
    /// <param name="layout">The layout of all histograms, ascending. Other features are not listed, but still divide nodes.</param>
    /// <param name="commonest">The bin that is left out of each feature.</param>
    /// <param name="maxListBytes">The most memory for the lists.</param>
    /// <param name="cpu">The threads to build on.</param>
    public static ListedBins? TryCreate(NumericColumn bins, HistogramLayout layout, byte[] commonest, long maxListBytes, Cpu cpu)
    {
        List<ListedFeatures> groups = [];
        long bytes = 0;
        for (int first = 0, end = 0; first < layout.Features.Length && bytes <= maxListBytes; first = end)
        {
            while (end < layout.Features.Length && layout.Starts[end + 1] - layout.Starts[first] <= ListedFeatures.MostBins)
            {
                end++;
            }

            groups.Add(new ListedFeatures(bins, layout, first, end, commonest, cpu));
            bytes += groups[^1].Bytes;
        }

        return groups.Count > 0 && bytes <= maxListBytes ? new ListedBins(bins, groups, cpu) : null;
    }

    /// <inheritdoc />
    public override double UpdatesPerRow(HistogramLayout layout) => _binsPerRow;

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public override void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins) => _byFeature.Gather(entries, feature, bins);

    private protected override void Add<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        foreach (ListedFeatures group in _groups)
        {
            group.Add<TUpdate>(rows, layout.Lanes, histogram);
        }
    }
}

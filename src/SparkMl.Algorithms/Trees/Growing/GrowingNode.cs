using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A set of up to 256 bins.</summary>
[InlineArray(Words)]
internal struct BinSet
{
    public const int Words = 4;

    private long _word;

    [MethodImpl(Simd.Inline)]
    public readonly bool Contains(int bin) => ((this[bin >> 6] >> bin) & 1) != 0;

    [MethodImpl(Simd.Inline)]
    public void Add(int bin) => this[bin >> 6] |= 1L << bin;
}

/// <summary>A way to divide a node's rows.</summary>
/// <param name="Feature">The feature that is looked at.</param>
/// <param name="Left">Its bins that go left, the missing bin among them or not.</param>
/// <param name="Gain">The fall in weighted impurity, in the node's steps.</param>
/// <param name="LeftTotals">The sums of the rows that go left.</param>
internal sealed record Split(int Feature, BinSet Left, double Gain, double[] LeftTotals)
{
    /// <summary>A split must gain this many times as much as an earlier one to replace it, so that rounding breaks no tie.</summary>
    public const double Margin = 1 + 1e-9;
}

/// <summary>A node of a tree under construction.</summary>
/// <param name="id">1 for the root; the children of n are 2n and 2n + 1.</param>
/// <param name="totals">The sums of its rows.</param>
/// <param name="scale">The steps that they count in.</param>
internal sealed class GrowingNode(int id, double[] totals, NodeScale scale)
{
    public int Id => id;

    public int Depth => int.Log2(id);

    public double[] Totals { get; set; } = totals;

    public NodeScale Scale { get; set; } = scale;

    /// <summary>Whether its scale was chosen from its own rows, not inherited.</summary>
    public bool HasOwnScale { get; set; }

    /// <summary>Whether it is known to have no rows, or one label in all of them.</summary>
    public bool IsSettled { get; set; }

    /// <summary>Where its rows lie among the tree's, if they are all at hand.</summary>
    public Range Rows { get; set; } = ..;

    /// <summary>How many rows it has, if they are all at hand.</summary>
    public int? RowCount => Rows.End.IsFromEnd ? null : Rows.End.Value - Rows.Start.Value;

    public HistogramLayout? Layout { get; set; }

    public Rented<double>? Histogram { get; set; }

    public Split? Split { get; set; }

    /// <summary>Splits by many categories that gain more, but have yet to be discounted.</summary>
    public List<CategorySplit>? Rivals { get; set; }

    public GrowingNode[] Children { get; set; } = [];

    public void ReleaseHistogram()
    {
        Histogram?.Dispose();
        (Histogram, Layout) = (null, null);
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A node of a tree under construction.</summary>
/// <param name="tree">Its tree's number in the model.</param>
/// <param name="depth">The splits above it.</param>
/// <param name="key">Stands for its path from the root, and seeds its random draws.</param>
/// <param name="totals">The sums of its rows.</param>
/// <param name="scale">The steps that they count in.</param>
internal sealed class GrowingNode(int tree, int depth, long key, double[] totals, NodeScale scale)
{
    public const long RootKey = 1;

    // A key is the bits of a path as long as they fit, and from there on its hash.
    private const int MaxPathBits = 62;

    public int Tree => tree;

    public int Depth => depth;

    public long Key => key;

    public double[] Totals { get; set; } = totals;

    public NodeScale Scale { get; set; } = scale;

    /// <summary>Whether its scale was chosen from its own rows, not inherited.</summary>
    public bool HasOwnScale { get; set; }

    /// <summary>Whether it is known to have no rows, or one label in all of them.</summary>
    public bool IsPure { get; set; }

    /// <summary>That label, if it is pure.</summary>
    public double Label { get; set; }

    /// <summary>Whether it is known to stay a leaf, and so needs no search.</summary>
    public bool IsFinal { get; set; }

    /// <summary>The steps that monotone constraints leave it.</summary>
    public StepRange Range { get; set; } = StepRange.Any;

    /// <summary>The step that it takes in place of Newton's, if any.</summary>
    public double? Step { get; set; }

    /// <summary>Where its rows lie among those that the tree has in this process's shard.</summary>
    public RowRun[] Runs { get; set; } = [];

    /// <summary>A bit for each row of that shard, which is set for its own; if the tree's rows are <see cref="MarkedRows" />.</summary>
    public ulong[] Marks { get; set; } = [];

    /// <summary>How many rows it has, if they are all at hand.</summary>
    public int? RowCount { get; set; }

    public HistogramLayout? Layout { get; set; }

    public Rented<double>? Histogram { get; set; }

    /// <summary>The weight of the rows that its layout was chosen for: its own, or those of the ancestor that it has it from.</summary>
    public double LayoutWeight { get; set; }

    public Split? Split { get; set; }

    /// <summary>Of a share of its features, the splits that may win, depending on what the features before them gain.</summary>
    public List<Split>? Contenders { get; set; }

    /// <summary>Splits by many categories that gain more, but have yet to be discounted.</summary>
    public List<CategorySplit>? Rivals { get; set; }

    public GrowingNode[] Children { get; private set; } = [];

    /// <summary>Its split's gain in a unit of the labels, in which the gains of all nodes compare.</summary>
    [MethodImpl(Simd.Inline)]
    public double GainIn(double labelUnit)
    {
        double valueStep = Scale.ValueStep / labelUnit;
        return Split!.Gain * valueStep * (valueStep / Scale.WeightStep);
    }

    /// <summary>Itself and all nodes below it.</summary>
    [MethodImpl(Simd.Hot)]
    public List<GrowingNode> BreadthFirst()
    {
        List<GrowingNode> nodes = [this];
        for (int i = 0; i < nodes.Count; i++)
        {
            foreach (GrowingNode child in nodes[i].Children)
            {
                nodes.Add(child);
            }
        }

        return nodes;
    }

    [MethodImpl(Simd.Hot)]
    public void MakeChildren()
    {
        double[] leftTotals = Split!.LeftTotals;
        var rightTotals = new double[leftTotals.Length];
        for (int lane = 0; lane < rightTotals.Length; lane++)
        {
            rightTotals[lane] = Totals[lane] - leftTotals[lane];
        }

        Children = [Child(0, leftTotals), Child(1, rightTotals)];
    }

    public void StayLeaf()
    {
        Split = null;
        Children = [];
        ReleaseHistogram();
    }

    /// <summary>Gives it an empty histogram, and returns that.</summary>
    [MethodImpl(Simd.Inline)]
    public Rented<double> StartHistogram(HistogramLayout layout)
    {
        Layout = layout;
        Histogram = layout.Rent();
        return Histogram.Value;
    }

    [MethodImpl(Simd.Inline)]
    public void ReleaseHistogram()
    {
        Histogram?.Dispose();
        Histogram = null;
        Layout = null;
    }

    [MethodImpl(Simd.Inline)]
    private GrowingNode Child(int side, double[] sums) =>
        new(tree, depth + 1, depth < MaxPathBits ? (2 * key) + side : RowRandom.Derive(key, side), sums, Scale);
}

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A run of panels in a <see cref="KdTree" />, numbered in the order of a depth-first walk.</summary>
internal readonly record struct TreeNode(int Id, int FirstPanel, int EndPanel)
{
    public bool IsLeaf => EndPanel - FirstPanel == 1;

    public TreeNode Left => new(Id + 1, FirstPanel, Middle);

    public TreeNode Right => new(Id + (2 * (Middle - FirstPanel)), Middle, EndPanel);

    private int Middle => (FirstPanel + EndPanel) >> 1;
}

/// <summary>The rows' points in a kd-tree whose leaves are panels of 64, stored dimension after dimension.</summary>
/// <remarks>A panel's lines are: each row's seed, which starts its score; then its point in the space's code.</remarks>
internal sealed class KdTree
{
    public const int PanelRows = 64;

    private const int PanelsWorthAThread = 32;
    private const int SplitSamples = 48;
    private const int RowsAhead = 6;

    private readonly NumericColumn _rows;
    private readonly float[] _boxes;
    private readonly int[] _splitDimensions;
    private readonly float[] _splitValues;

    public KdTree(NumericColumn rows, ScreenSpace space, Cpu cpu)
    {
        _rows = rows;
        Space = space;
        using var leadingRoom = new Rented<float>(NumericColumn.CheckedSize(rows.RowCount, space.BoxDimensions));
        Memory<float> leading = leadingRoom.Memory;
        cpu.ForRanges(rows.RowCount, PanelsWorthAThread * PanelRows, (first, count) => EmbedLeading(leading.Span, first, count));
        (RowNumbers, Unindexed) = SeparateUnindexed(leading.Span);

        int panels = (RowNumbers.Length + PanelRows - 1) / PanelRows;
        Root = new TreeNode(0, 0, panels);
        Panels = new AlignedArray<float>((long)panels * PanelLength);
        _boxes = new float[4 * panels * space.BoxDimensions];
        _splitDimensions = new int[2 * panels];
        _splitValues = new float[2 * panels];
        if (panels > 0)
        {
            using var scratch = new Rented<Ranked>(RowNumbers.Length);
            Build(Root, leading, scratch.Memory, cpu);
        }
    }

    public ScreenSpace Space { get; }

    public TreeNode Root { get; }

    public AlignedArray<float> Panels { get; }

    public int PanelLength => (Space.Code.Length + 1) * PanelRows;

    /// <summary>The row at each place in the panels.</summary>
    public int[] RowNumbers { get; }

    /// <summary>The rows that have no point, such as zero vectors under the cosine. Every search measures them directly.</summary>
    public int[] Unindexed { get; }

    /// <summary>What a row's size is multiplied by to give its seed. Its share of the error is taken off in advance.</summary>
    public double SeedFactor => (Space.IsSquared ? 1 : 0) - Space.RelativeError;

    /// <summary>The least and then the greatest leading coordinates of a node's points.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> Box(TreeNode node) => _boxes.AsSpan(node.Id * 2 * Space.BoxDimensions, 2 * Space.BoxDimensions);

    [MethodImpl(Simd.Inline)]
    public bool LeansLeft(TreeNode node, ReadOnlySpan<float> coordinates) => coordinates[_splitDimensions[node.Id]] < _splitValues[node.Id];

    /// <summary>The panel in whose cell a point lies.</summary>
    [MethodImpl(Simd.Hot)]
    public int HomePanel(ReadOnlySpan<float> coordinates)
    {
        TreeNode node = Root;
        while (node.EndPanel - node.FirstPanel > 1)
        {
            node = LeansLeft(node, coordinates) ? node.Left : node.Right;
        }

        return node.FirstPanel;
    }

    /// <summary>The home panels of a run of vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public void FindHomes(NumericColumn vectors, int first, Span<int> homes)
    {
        var buffer = new double[Space.Dimensions];
        var point = new float[Space.BoxDimensions + 1];
        for (int i = 0; i < homes.Length; i++)
        {
            Space.Embed(vectors.View<double>(first + i, 1, buffer), point);
            homes[i] = HomePanel(point.AsSpan(1));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void EmbedLeading(Span<float> leading, int first, int count)
    {
        int kept = Space.BoxDimensions;
        var buffer = new double[Space.Dimensions];
        var point = new float[kept + 1];
        for (int row = first; row < first + count; row++)
        {
            if (double.IsNaN(Space.Embed(_rows.View<double>(row, 1, buffer), point)))
            {
                point[1] = float.NaN;
            }

            point.AsSpan(1, kept).CopyTo(leading[(row * kept)..]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private (int[] Placed, int[] Unindexed) SeparateUnindexed(ReadOnlySpan<float> leading)
    {
        var rows = new int[_rows.RowCount];
        int placed = 0;
        int unindexed = rows.Length;
        int stride = Space.BoxDimensions;
        for (int row = 0; row < rows.Length; row++)
        {
            if (float.IsNaN(leading[row * stride]))
            {
                rows[--unindexed] = row;
            }
            else
            {
                rows[placed++] = row;
            }
        }

        return placed == rows.Length ? (rows, []) : (rows[..placed], rows[placed..]);
    }

    private void Build(TreeNode node, Memory<float> leading, Memory<Ranked> scratch, Cpu cpu)
    {
        int first = node.FirstPanel * PanelRows;
        int count = Math.Min(node.EndPanel * PanelRows, RowNumbers.Length) - first;
        if (node.IsLeaf)
        {
            FillPanel(node, RowNumbers.AsSpan(first, count));
            return;
        }

        Split(node, RowNumbers.AsSpan(first, count), leading.Span, scratch.Span.Slice(first, count));
        Cpu builders = node.EndPanel - node.FirstPanel >= PanelsWorthAThread ? cpu : cpu.Alone;
        builders.For(2, side => Build(side == 0 ? node.Left : node.Right, leading, scratch, cpu));

        int half = Space.BoxDimensions;
        Box(node.Left).CopyTo(Box(node));
        VectorOps.Min(Box(node)[..half], Box(node.Right)[..half]);
        VectorOps.Max(Box(node)[half..], Box(node.Right)[half..]);
    }

    [MethodImpl(Simd.Hot)]
    private void Split(TreeNode node, Span<int> rows, ReadOnlySpan<float> leading, Span<Ranked> scratch)
    {
        int stride = Space.BoxDimensions;
        int dimension = WidestDimension(rows, leading);
        for (int i = 0; i < rows.Length; i++)
        {
            scratch[i] = new Ranked(leading[(rows[i] * stride) + dimension], rows[i]);
        }

        int onLeft = (node.Left.EndPanel - node.FirstPanel) * PanelRows;
        Ranking.Partition(scratch, onLeft);
        double boundary = double.PositiveInfinity;
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = scratch[i].Position;
            boundary = i >= onLeft && scratch[i].Value < boundary ? scratch[i].Value : boundary;
        }

        _splitDimensions[node.Id] = dimension;
        _splitValues[node.Id] = (float)boundary;
    }

    [MethodImpl(Simd.Hot)]
    private int WidestDimension(ReadOnlySpan<int> rows, ReadOnlySpan<float> leading)
    {
        int widest = 0;
        float widestSpread = -1;
        int stride = Space.BoxDimensions;
        for (int dimension = 0; dimension < stride; dimension++)
        {
            float origin = leading[(rows[0] * stride) + dimension];
            float sum = 0;
            float squares = 0;
            for (long sample = 0; sample < SplitSamples; sample++)
            {
                float value = leading[(rows[(int)(sample * rows.Length / SplitSamples)] * stride) + dimension] - origin;
                sum += value;
                squares += value * value;
            }

            float spread = squares - (sum * sum / SplitSamples);
            if (spread > widestSpread)
            {
                widest = dimension;
                widestSpread = spread;
            }
        }

        return widest;
    }

    [MethodImpl(Simd.Hot)]
    private void FillPanel(TreeNode leaf, ReadOnlySpan<int> rows)
    {
        Span<float> panel = Panels.Span.Slice(leaf.FirstPanel * PanelLength, PanelLength);
        if (rows.Length < PanelRows)
        {
            // An infinite seed keeps the empty places from ever passing a limit.
            panel.Clear();
            panel[..PanelRows].Fill(float.PositiveInfinity);
        }

        using var vector = new Rented<double>(Space.Dimensions);
        using var embedded = new Rented<float>(Space.Dimensions + 1);
        Span<float> point = embedded.Span;
        Span<float> least = Box(leaf)[..Space.BoxDimensions];
        Span<float> greatest = Box(leaf)[Space.BoxDimensions..];
        least.Fill(float.PositiveInfinity);
        greatest.Fill(float.NegativeInfinity);
        for (int place = -RowsAhead; place < rows.Length; place++)
        {
            if (place + RowsAhead < rows.Length)
            {
                _rows.Prefetch(rows[place + RowsAhead]);
            }

            if (place >= 0)
            {
                double size = Space.Embed(_rows.View(rows[place], 1, vector.Span), point);
                panel[place] = (float)(SeedFactor * size);
                Space.Code.Write(point, size, factor: 1, panel[(PanelRows + place)..], stride: PanelRows);
                VectorOps.Min<float>(least, point.Slice(1, least.Length));
                VectorOps.Max<float>(greatest, point.Slice(1, least.Length));
            }
        }
    }
}

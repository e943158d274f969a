using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
/// <remarks>A panel's lines are: each row's seed, which starts its score; then its point in a code. Each code has its own panels.</remarks>
internal sealed class KdTree
{
    public const int PanelRows = 64;

    /// <summary>How many leading coordinates the tree splits and bounds.</summary>
    public const int BoxWidth = 8;

    private const int PanelsWorthAThread = 32;
    private const int SplitSamples = 48;
    private const int RowsAhead = 6;

    private readonly NumericColumn _rows;
    private readonly AlignedArray<float>[] _panels;
    private readonly float[] _boxes;
    private readonly int[] _splitDimensions;
    private readonly float[] _splitValues;

    public KdTree(NumericColumn rows, ScreenPlan plan, Cpu cpu)
    {
        _rows = rows;
        Plan = plan;
        using var leadingRoom = new Rented<float>(NumericColumn.CheckedSize(rows.RowCount, BoxWidth));
        Memory<float> leading = leadingRoom.Memory;
        cpu.ForRanges(rows.RowCount, PanelsWorthAThread * PanelRows, (first, count) =>
            FindLeading(rows, first, leading.Span.Slice(first * BoxWidth, count * BoxWidth)));
        (RowNumbers, Unindexed) = SeparateUnindexed(leading.Span);

        int panels = (RowNumbers.Length + PanelRows - 1) / PanelRows;
        Root = new TreeNode(0, 0, panels);
        _panels = Array.ConvertAll(plan.Codes, code => new AlignedArray<float>((long)panels * (code.Length + 1) * PanelRows));
        _boxes = new float[4 * panels * BoxWidth];
        _splitDimensions = new int[2 * panels];
        _splitValues = new float[2 * panels];
        if (panels > 0)
        {
            using var keys = new Rented<long>(RowNumbers.Length);
            Build(Root, leading, keys.Memory, cpu);
            cpu.ForRanges(panels, PanelsWorthAThread, FillPanels);
        }
    }

    public ScreenPlan Plan { get; }

    public TreeNode Root { get; }

    /// <summary>The row at each place in the panels.</summary>
    public int[] RowNumbers { get; }

    /// <summary>The rows that have no point, such as zero vectors under the cosine. Every search measures them directly.</summary>
    public int[] Unindexed { get; }

    /// <summary>A panel's lines in one of the plan's codes. They never move.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> Panel(int panel, int stage)
    {
        int length = (Plan.Codes[stage].Length + 1) * PanelRows;
        return _panels[stage].Span.Slice(panel * length, length);
    }

    /// <summary>The least and then the greatest leading coordinates of a node's points.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> Box(TreeNode node) => _boxes.AsSpan(node.Id * 2 * BoxWidth, 2 * BoxWidth);

    [MethodImpl(Simd.Inline)]
    public bool LeansLeft(TreeNode node, ReadOnlySpan<float> coordinates) => coordinates[_splitDimensions[node.Id]] < _splitValues[node.Id];

    /// <summary>The panel in whose cell some leading coordinates lie.</summary>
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
        using var leading = new Rented<float>(homes.Length * BoxWidth);
        FindLeading(vectors, first, leading.Span);
        for (int i = 0; i < homes.Length; i++)
        {
            homes[i] = HomePanel(leading.Span.Slice(i * BoxWidth, BoxWidth));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Coordinates(ReadOnlySpan<float> leading, int row) => Vector256.Create(leading[(row * BoxWidth)..]);

    [MethodImpl(Simd.Hot)]
    private static int WidestDimension(ReadOnlySpan<int> rows, ReadOnlySpan<float> leading)
    {
        Vector256<float> origin = Coordinates(leading, rows[0]);
        Vector256<float> sums = default;
        Vector256<float> squares = default;
        for (long sample = 0; sample < SplitSamples; sample++)
        {
            Vector256<float> values = Coordinates(leading, rows[(int)(sample * rows.Length / SplitSamples)]) - origin;
            sums += values;
            squares += values * values;
        }

        Vector256<float> spreads = squares - (sums * sums / SplitSamples);
        int widest = 0;
        for (int dimension = 1; dimension < BoxWidth; dimension++)
        {
            widest = spreads[dimension] > spreads[widest] ? dimension : widest;
        }

        return widest;
    }

    /// <summary>Writes the leading coordinates of a run of vectors. Those of a vector that has no point start with NaN.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindLeading(NumericColumn vectors, int first, Span<float> leading)
    {
        const int Block = 48;
        ScreenSpace space = Plan.Space;
        using var pointsRoom = new Rented<float>(Block * space.Stride);
        using var scratchRoom = new Rented<double>(space.Dimensions);
        Span<float> points = pointsRoom.Span;
        Span<double> scratch = scratchRoom.Span;
        Span<double> lengths = stackalloc double[Block];
        for (; !leading.IsEmpty; first += Block)
        {
            int count = Math.Min(Block, leading.Length / BoxWidth);
            for (int i = 0; i < count; i++)
            {
                space.Embed(vectors, first + i, points[(i * space.Stride)..], scratch);
            }

            for (int i = 0; i < count; i++)
            {
                lengths[i] = space.Admit(points[(i * space.Stride)..]);
            }

            Plan.Leading.Apply(points[..(count * space.Stride)], leading).CopyTo(leading);
            for (int i = 0; i < count; i++)
            {
                leading[i * BoxWidth] = double.IsNaN(lengths[i]) ? float.NaN : leading[i * BoxWidth];
            }

            leading = leading[(count * BoxWidth)..];
        }
    }

    [MethodImpl(Simd.Hot)]
    private (int[] Placed, int[] Unindexed) SeparateUnindexed(ReadOnlySpan<float> leading)
    {
        int[] rows = GC.AllocateUninitializedArray<int>(_rows.RowCount);
        int placed = 0;
        int unindexed = rows.Length;
        for (int row = 0; row < rows.Length; row++)
        {
            if (float.IsNaN(leading[row * BoxWidth]))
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

    [MethodImpl(Simd.Inline)]
    private Span<int> RowsOf(int firstPanel, int endPanel) =>
        RowNumbers.AsSpan((firstPanel * PanelRows)..Math.Min(endPanel * PanelRows, RowNumbers.Length));

    [MethodImpl(Simd.Hot)]
    private void Build(TreeNode node, Memory<float> leading, Memory<long> keys, Cpu cpu)
    {
        Span<int> rows = RowsOf(node.FirstPanel, node.EndPanel);
        if (node.IsLeaf)
        {
            Enclose(node, rows, leading.Span);
            return;
        }

        Split(node, rows, leading.Span, keys.Span.Slice(node.FirstPanel * PanelRows, rows.Length));
        if (node.EndPanel - node.FirstPanel >= PanelsWorthAThread)
        {
            BuildSidesAtOnce(node, leading, keys, cpu);
        }
        else
        {
            Build(node.Left, leading, keys, cpu);
            Build(node.Right, leading, keys, cpu);
        }

        Vector256.MinNative(Coordinates(Box(node.Left), 0), Coordinates(Box(node.Right), 0)).CopyTo(Box(node));
        Vector256.MaxNative(Coordinates(Box(node.Left), 1), Coordinates(Box(node.Right), 1)).CopyTo(Box(node)[BoxWidth..]);
    }

    private void BuildSidesAtOnce(TreeNode node, Memory<float> leading, Memory<long> keys, Cpu cpu) =>
        cpu.For(2, side => Build(side == 0 ? node.Left : node.Right, leading, keys, cpu));

    [MethodImpl(Simd.Hot)]
    private void Split(TreeNode node, Span<int> rows, ReadOnlySpan<float> leading, Span<long> keys)
    {
        int dimension = WidestDimension(rows, leading);
        for (int i = 0; i < rows.Length; i++)
        {
            keys[i] = RowKeys.Of(leading[(rows[i] * BoxWidth) + dimension], rows[i]);
        }

        int onLeft = (node.Left.EndPanel - node.FirstPanel) * PanelRows;
        RowKeys.Select(keys, onLeft);
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = RowKeys.Row(keys[i]);
        }

        _splitDimensions[node.Id] = dimension;
        _splitValues[node.Id] = RowKeys.Value(keys[onLeft]);
    }

    [MethodImpl(Simd.Inline)]
    private void Enclose(TreeNode leaf, ReadOnlySpan<int> rows, ReadOnlySpan<float> leading)
    {
        Vector256<float> least = Coordinates(leading, rows[0]);
        Vector256<float> greatest = least;
        foreach (int row in rows)
        {
            least = Vector256.MinNative(least, Coordinates(leading, row));
            greatest = Vector256.MaxNative(greatest, Coordinates(leading, row));
        }

        least.CopyTo(Box(leaf));
        greatest.CopyTo(Box(leaf)[BoxWidth..]);
    }

    [MethodImpl(Simd.Hot)]
    private void FillPanels(int firstPanel, int count)
    {
        ScreenSpace space = Plan.Space;
        using var coder = new PanelCoder(Plan);
        using var pointsRoom = new Rented<float>(PanelRows * space.Stride);
        using var scratchRoom = new Rented<double>(space.Dimensions);
        Span<float> points = pointsRoom.Span;
        Span<double> scratch = scratchRoom.Span;
        ReadOnlySpan<int> rows = RowsOf(firstPanel, firstPanel + count);
        for (int panel = firstPanel; panel < firstPanel + count; panel++)
        {
            int filled = Math.Min(PanelRows, rows.Length);
            for (int place = 0; place < filled; place++)
            {
                _rows.Prefetch(rows[Math.Min(place + RowsAhead, rows.Length - 1)]);
                space.Embed(_rows, rows[place], points[(place * space.Stride)..], scratch);
            }

            coder.Take(points[..(filled * space.Stride)]);
            for (int stage = 0; stage < Plan.Codes.Length; stage++)
            {
                Fill(Panel(panel, stage), coder, Plan.Codes[stage], filled);
            }

            rows = rows[filled..];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Fill(Span<float> lines, PanelCoder coder, PointCode code, int filled)
    {
        if (filled < PanelRows)
        {
            lines.Clear();
        }

        coder.Write(code, lines[PanelRows..]);
        for (int place = 0; place < PanelRows; place++)
        {
            // An infinite seed keeps the empty places from ever passing a limit.
            lines[place] = place < filled ? Plan.Space.Margins.Seed(coder.SizeOf(place), code.Kind) : float.PositiveInfinity;
        }
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Points in panels of 64, dimension after dimension, under a tree whose nodes hold 64 children's boxes likewise.</summary>
internal sealed class BoxTree
{
    /// <summary>The rows of a panel, and the children of a node: as many as a mask has bits.</summary>
    public const int Fan = 1 << FanBits;

    public const int FanBits = 6;

    private const int MostBoxDimensions = 16;
    private const int ValuesPerStep = 1 << 17;

    private readonly AlignedArray<float> _panels;
    private readonly List<AlignedArray<float>> _boxes = [];

    public BoxTree(NumericColumn rows, GapMargin margin, Cpu cpu)
    {
        Rows = rows;
        Space = new GapSpace(rows, margin);
        BoxDimensions = Math.Min(rows.Width, MostBoxDimensions);
        float[] leading = GC.AllocateUninitializedArray<float>(NumericColumn.CheckedSize(rows.RowCount, BoxDimensions));
        int panelsPerStep = 1 + (ValuesPerStep / Fan / rows.Width);
        cpu.ForRanges(rows.RowCount, panelsPerStep * Fan, (first, count) => EmbedLeading(first, count, leading));
        Order = new PanelOrder(leading, BoxDimensions, cpu);
        LowestRows = new int[Order.PanelCount];
        Clamped = new ulong[Order.PanelCount];
        _panels = new AlignedArray<float>((long)Order.PanelCount * Fan * rows.Width);
        do
        {
            _boxes.Add(new AlignedArray<float>((long)CountAt(_boxes.Count + 1) * BoxValues));
            _boxes[^1].Span.Clear();
        }
        while (CountAt(_boxes.Count) > 1);

        cpu.ForRanges(Order.PanelCount, panelsPerStep, Pack);
        for (int level = 1; level < Height; level++)
        {
            for (int node = 0; node < CountAt(level); node++)
            {
                Enclose(level, node, Boxes(level, node), stride: 2 * Fan, highs: Fan, ChildrenOf(level, node));
            }
        }
    }

    public NumericColumn Rows { get; }

    public GapSpace Space { get; }

    public PanelOrder Order { get; }

    public int BoxDimensions { get; }

    /// <summary>The level of the root. That of the panels is 0.</summary>
    public int Height => _boxes.Count;

    /// <summary>For each panel, the lowest number among its rows.</summary>
    public int[] LowestRows { get; }

    /// <summary>For each panel, a bit for each row that lies out of reach, and whose scores are therefore too low.</summary>
    public ulong[] Clamped { get; }

    /// <summary>Whether <see cref="GapSpace.IsWhole" /> holds for every row.</summary>
    public bool IsWhole { get; private set; } = true;

    private int BoxValues => 2 * Fan * BoxDimensions;

    /// <summary>The least memory that it takes beside its rows.</summary>
    public static double Bytes(long rows, int width) => rows * (((double)width * sizeof(float)) + sizeof(int));

    [MethodImpl(Simd.Inline)]
    public Span<float> Panel(int panel) => _panels.Span.Slice(panel * Fan * Rows.Width, Fan * Rows.Width);

    /// <summary>For each leading dimension, the lowest values in a node's children and then the highest.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> Boxes(int level, int node) => _boxes[level - 1].Span.Slice(node * BoxValues, BoxValues);

    /// <summary>How many children a node has, or rows a panel.</summary>
    [MethodImpl(Simd.Inline)]
    public int ChildrenOf(int level, int node) => Math.Min(Fan, CountAt(level - 1) - (node * Fan));

    // The rows are at level -1.
    [MethodImpl(Simd.Inline)]
    private int CountAt(int level) => (int)((Rows.RowCount - 1L) >> (FanBits * (level + 1))) + 1;

    [MethodImpl(Simd.Hot)]
    private void EmbedLeading(int first, int count, float[] leading)
    {
        using var buffer = new Rented<double>(Rows.Width);
        for (int row = first; row < first + count; row++)
        {
            Space.Embed(Rows.View(row, 1, buffer.Span), BoxDimensions, leading.AsSpan(row * BoxDimensions));
        }
    }

    // Copies of the last row fill its panel.
    [MethodImpl(Simd.Hot)]
    private void Pack(int first, int count)
    {
        using var buffer = new Rented<double>(Rows.Width);
        int[] order = Order.Rows;
        for (int panel = first; panel < first + count; panel++)
        {
            LowestRows[panel] = int.MaxValue;
            for (int place = 0; place < Fan; place++)
            {
                Rows.Prefetch(order[Math.Min((panel * Fan) + place + 2, order.Length - 1)]);
                int number = order[Math.Min((panel * Fan) + place, order.Length - 1)];
                LowestRows[panel] = Math.Min(LowestRows[panel], number);
                ReadOnlySpan<double> row = Rows.View(number, 1, buffer.Span);
                bool isWithin = Space.Embed(row, row.Length, Panel(panel)[place..], stride: Fan);
                Clamped[panel] |= isWithin ? 0 : 1UL << place;
                if (IsWhole && !Space.IsWhole(row))
                {
                    IsWhole = false;
                }
            }

            Enclose(level: 0, panel, Panel(panel), stride: Fan, highs: 0, Fan);
        }
    }

    // Gives a node its box in its parent. Each dimension of its contents is a stride long, with the highest values at an offset.
    [MethodImpl(Simd.Hot)]
    private void Enclose(int level, int node, ReadOnlySpan<float> contents, int stride, int highs, int count)
    {
        Span<float> box = Boxes(level + 1, node / Fan)[(node % Fan)..];
        for (int dimension = 0; dimension < BoxDimensions; dimension++)
        {
            float low = float.MaxValue;
            float high = float.MinValue;
            for (int i = dimension * stride; i < (dimension * stride) + count; i++)
            {
                low = float.MinNative(low, contents[i]);
                high = float.MaxNative(high, contents[i + highs]);
            }

            box[2 * Fan * dimension] = low;
            box[(2 * Fan * dimension) + Fan] = high;
        }
    }
}

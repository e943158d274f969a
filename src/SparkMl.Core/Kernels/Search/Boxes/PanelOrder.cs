using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Orders points as a kd-tree does, so that every aligned run of 2^n panels lies close together.</summary>
internal sealed class PanelOrder
{
    private const int SampleRows = 16;
    private const int PanelsWorthAThread = 64;

    // Each cut is known by the first panel after it.
    private readonly (int Dimension, float Value)[] _cuts;
    private readonly int _dimensions;

    /// <param name="points">Row after row.</param>
    /// <param name="dimensions">The length of each.</param>
    /// <param name="cpu">The threads to work on.</param>
    [MethodImpl(Simd.Hot)]
    public PanelOrder(float[] points, int dimensions, Cpu cpu)
    {
        _dimensions = dimensions;
        Rows = new int[points.Length / dimensions];
        _cuts = new (int, float)[(Rows.Length + BoxTree.Fan - 1) / BoxTree.Fan];
        var items = new Ranked[Rows.Length];
        for (int row = 0; row < items.Length; row++)
        {
            items[row] = new Ranked(0, row);
        }

        Divide(points, items, 0, _cuts.Length, cpu);
        Ranking.CopyPositions(items, Rows);
    }

    /// <summary>The row in each place.</summary>
    public int[] Rows { get; }

    public int PanelCount => _cuts.Length;

    /// <summary>The panel in whose cell a point lies.</summary>
    [MethodImpl(Simd.Hot)]
    public int HomeOf(ReadOnlySpan<float> point)
    {
        int panel = 0;
        for (int step = FirstHalf(PanelCount); step > 0; step /= 2)
        {
            int cut = panel + step;
            if (cut < _cuts.Length)
            {
                panel += step * (point[_cuts[cut].Dimension] >= _cuts[cut].Value ? 1 : 0);
            }
        }

        return panel;
    }

    private static int FirstHalf(int panels) => (int)BitOperations.RoundUpToPowerOf2((uint)panels) / 2;

    private void Divide(float[] points, Ranked[] items, int first, int end, Cpu cpu)
    {
        if (end - first < PanelsWorthAThread)
        {
            DivideAlone(points, items, first, end);
            return;
        }

        int cut = Cut(points, items, first, end);
        cpu.For(2, half => Divide(points, items, half == 0 ? first : cut, half == 0 ? cut : end, cpu));
    }

    private void DivideAlone(float[] points, Ranked[] items, int first, int end)
    {
        if (end - first > 1)
        {
            int cut = Cut(points, items, first, end);
            DivideAlone(points, items, first, cut);
            DivideAlone(points, items, cut, end);
        }
    }

    [MethodImpl(Simd.Hot)]
    private int Cut(float[] points, Ranked[] all, int first, int end)
    {
        Span<Ranked> items = all.AsSpan((first * BoxTree.Fan)..Math.Min(end * BoxTree.Fan, all.Length));
        int dimension = WidestDimension(points, items);
        foreach (ref Ranked item in items)
        {
            item = new Ranked(points[(item.Position * _dimensions) + dimension], item.Position);
        }

        int before = FirstHalf(end - first);
        _cuts[first + before] = (dimension, (float)Ranking.Nth(items, before * BoxTree.Fan).Value);
        return first + before;
    }

    [MethodImpl(Simd.Hot)]
    private int WidestDimension(float[] points, ReadOnlySpan<Ranked> items)
    {
        Span<float> spreads = stackalloc float[_dimensions];
        spreads.Clear();
        for (int i = 0; i < SampleRows; i++)
        {
            int place = i * (items.Length / (2 * SampleRows));
            ReadOnlySpan<float> one = points.AsSpan(items[place].Position * _dimensions, _dimensions);
            ReadOnlySpan<float> other = points.AsSpan(items[place + (items.Length / 2)].Position * _dimensions, _dimensions);
            for (int dimension = 0; dimension < spreads.Length; dimension++)
            {
                spreads[dimension] += Math.Abs(one[dimension] - other[dimension]);
            }
        }

        int widest = 0;
        for (int dimension = 1; dimension < spreads.Length; dimension++)
        {
            widest = spreads[dimension] > spreads[widest] ? dimension : widest;
        }

        return widest;
    }
}

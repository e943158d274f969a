using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A value and its position, in a total order: by value with NaN last, then by position.</summary>
internal readonly record struct Ranked : IComparable<Ranked>
{
    // The value's bits, arranged so that integer order is numeric order.
    private readonly long _key;

    [MethodImpl(Simd.Inline)]
    public Ranked(double value, int position)
    {
        // Adding zero turns -0 into 0.
        _key = double.IsNaN(value) ? long.MaxValue : FlipNegative(BitConverter.DoubleToInt64Bits(value + 0.0));
        Position = position;
    }

    /// <summary>Comes after every real item.</summary>
    public static Ranked Last => new(double.NaN, int.MaxValue);

    public int Position { get; }

    public double Value => BitConverter.Int64BitsToDouble(FlipNegative(_key));

    [MethodImpl(Simd.Inline)]
    public bool Precedes(Ranked other) => (_key < other._key) | ((_key == other._key) & (Position < other.Position));

    [MethodImpl(Simd.Inline)]
    public int CompareTo(Ranked other) => _key != other._key ? (_key < other._key ? -1 : 1) : Position.CompareTo(other.Position);

    private static long FlipNegative(long bits) => bits ^ ((bits >> 63) & long.MaxValue);
}

/// <summary>Heaps, sorts and partitions of <see cref="Ranked" /> items.</summary>
internal static class Ranking
{
    private const int MostForInsertion = 8;

    /// <summary>Puts an item in place of the worst of a full heap, which is at position 0, if it precedes that.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Offer(Span<Ranked> heap, Ranked item)
    {
        if (item.Precedes(heap[0]))
        {
            SiftDown(heap, 0, item);
        }
    }

    /// <summary>Quicksort with no branches on the data. Unlike the framework's sort, it is optimised from its first call.</summary>
    public static void Sort(Span<Ranked> items) => Sort(items, MostRounds(items));

    /// <summary>Moves the <paramref name="count" /> first-ranking items to the front, in any order.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Partition(Span<Ranked> items, int count)
    {
        for (int rounds = MostRounds(items); count > 0 && count < items.Length; rounds--)
        {
            if (rounds == 0)
            {
                HeapSort(items);
                return;
            }

            int before = SplitAtPivot(items);
            if (count <= before)
            {
                items = items[..before];
            }
            else
            {
                items = items[(before + 1)..];
                count -= before + 1;
            }
        }
    }

    public static void CopyPositions(ReadOnlySpan<Ranked> items, Span<int> positions)
    {
        for (int i = 0; i < positions.Length; i++)
        {
            positions[i] = items[i].Position;
        }
    }

    // If pivots keep being bad, heapsort takes over and bounds the cost.
    private static int MostRounds(Span<Ranked> items) => 2 * BitOperations.Log2((uint)items.Length);

    [MethodImpl(Simd.Hot)]
    private static void Sort(Span<Ranked> items, int rounds)
    {
        for (; items.Length > MostForInsertion; rounds--)
        {
            if (rounds == 0)
            {
                HeapSort(items);
                return;
            }

            int before = SplitAtPivot(items);
            Sort(items[..before], rounds - 1);
            items = items[(before + 1)..];
        }

        for (int next = 1; next < items.Length; next++)
        {
            Ranked item = items[next];
            int hole = next;
            for (; hole > 0 && item.Precedes(items[hole - 1]); hole--)
            {
                items[hole] = items[hole - 1];
            }

            items[hole] = item;
        }
    }

    /// <summary>Puts one item in its sorted place, with all that precede it in front, and returns that place.</summary>
    [MethodImpl(Simd.Hot)]
    private static int SplitAtPivot(Span<Ranked> items)
    {
        MoveMedianToEnd(items);
        Ranked pivot = items[^1];
        int before = 0;
        for (int i = 0; i < items.Length - 1; i++)
        {
            Ranked item = items[i];
            items[i] = items[before];
            items[before] = item;
            before += item.Precedes(pivot) ? 1 : 0;
        }

        items[^1] = items[before];
        items[before] = pivot;
        return before;
    }

    [MethodImpl(Simd.Hot)]
    private static void HeapSort(Span<Ranked> items)
    {
        for (int parent = (items.Length / 2) - 1; parent >= 0; parent--)
        {
            SiftDown(items, parent, items[parent]);
        }

        for (int end = items.Length - 1; end > 0; end--)
        {
            Ranked worst = items[0];
            SiftDown(items[..end], 0, items[end]);
            items[end] = worst;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void SiftDown(Span<Ranked> heap, int hole, Ranked item)
    {
        for (int child = (2 * hole) + 1; child < heap.Length; child = (2 * hole) + 1)
        {
            child += child + 1 < heap.Length && heap[child].Precedes(heap[child + 1]) ? 1 : 0;
            if (!item.Precedes(heap[child]))
            {
                break;
            }

            heap[hole] = heap[child];
            hole = child;
        }

        heap[hole] = item;
    }

    [MethodImpl(Simd.Inline)]
    private static void MoveMedianToEnd(Span<Ranked> items)
    {
        int a = items.Length / 4;
        int b = items.Length / 2;
        int c = items.Length - 1 - (items.Length / 4);
        if (!items[a].Precedes(items[b]))
        {
            (a, b) = (b, a);
        }

        int median = items[b].Precedes(items[c]) ? b : items[a].Precedes(items[c]) ? c : a;
        (items[median], items[^1]) = (items[^1], items[median]);
    }
}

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

    /// <summary>The first and the last value, in that order, of at least one item.</summary>
    [MethodImpl(Simd.Inline)]
    public static (double Least, double Most) RangeOf(ReadOnlySpan<Ranked> items)
    {
        long least = long.MaxValue;
        long most = long.MinValue;
        foreach (Ranked item in items)
        {
            least = Math.Min(least, item._key);
            most = Math.Max(most, item._key);
        }

        return (BitConverter.Int64BitsToDouble(FlipNegative(least)), BitConverter.Int64BitsToDouble(FlipNegative(most)));
    }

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
    private const int LeastForBuckets = 100;
    private const int MostSurplusForBuckets = 4;

    /// <summary>Puts an item in place of the worst of a full heap, which is at position 0, if it precedes that.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Offer(Span<Ranked> heap, Ranked item)
    {
        if (item.Precedes(heap[0]))
        {
            SiftDown(heap, 0, item);
        }
    }

    /// <summary>Sorts all items. Unlike the framework's sort, it is optimised from its first call.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Sort(Span<Ranked> items) => SortFirst(items, items.Length);

    /// <summary>Moves the <paramref name="count" /> first-ranking items to the front, in order.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SortFirst(Span<Ranked> items, int count)
    {
        if (count < LeastForBuckets || items.Length > MostSurplusForBuckets * (long)count)
        {
            Partition(items, count);
            items = items[..count];
        }

        if (count < LeastForBuckets || !TrySortInBuckets(items, count))
        {
            Quicksort(items, MostRounds(items));
        }
    }

    /// <summary>Moves the <paramref name="count" /> first-ranking items to the front, in any order.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Partition(Span<Ranked> items, int count)
    {
        if (count > 0 && count < items.Length)
        {
            Nth(items, count - 1);
        }
    }

    /// <summary>Puts the item of some rank in its sorted place, with all that precede it in front, and returns it.</summary>
    [MethodImpl(Simd.Hot)]
    public static Ranked Nth(Span<Ranked> items, int rank)
    {
        for (int rounds = MostRounds(items); items.Length > 1; rounds--)
        {
            if (rounds == 0)
            {
                HeapSort(items);
                break;
            }

            int before = SplitAtPivot(items);
            if (rank == before)
            {
                break;
            }

            if (rank < before)
            {
                items = items[..before];
            }
            else
            {
                items = items[(before + 1)..];
                rank -= before + 1;
            }
        }

        return items[rank];
    }

    [MethodImpl(Simd.Hot)]
    public static void CopyPositions(ReadOnlySpan<Ranked> items, Span<int> positions)
    {
        for (int i = 0; i < positions.Length; i++)
        {
            positions[i] = items[i].Position;
        }
    }

    // If pivots keep being bad, heapsort takes over and bounds the cost.
    private static int MostRounds(Span<Ranked> items) => 2 * BitOperations.Log2((uint)items.Length);

    /// <summary>Deals the items into as many buckets, evenly spaced over their values. It fails if those have no finite range.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool TrySortInBuckets(Span<Ranked> items, int count)
    {
        (double least, double most) = Ranked.RangeOf(items);
        double scale = (items.Length - 1) / (most - least);
        if (scale is not (> 0 and < double.PositiveInfinity))
        {
            return false;
        }

        using var copy = new Rented<Ranked>(items.Length);
        using var bucketsOfItems = new Rented<int>(items.Length);
        using var places = new Rented<int>(items.Length);
        Span<int> buckets = bucketsOfItems.Span;
        Span<int> next = places.Span;
        next.Clear();
        for (int i = 0; i < items.Length; i++)
        {
            buckets[i] = double.ConvertToIntegerNative<int>((items[i].Value - least) * scale);
            next[buckets[i]]++;
        }

        for (int bucket = 0, start = 0; bucket < next.Length; bucket++)
        {
            int size = next[bucket];
            next[bucket] = start;
            start += size;
        }

        Span<Ranked> unsorted = copy.Span;
        items.CopyTo(unsorted);
        for (int i = 0; i < unsorted.Length; i++)
        {
            items[next[buckets[i]]++] = unsorted[i];
        }

        // Each bucket now ends at its next place. One pass of insertion sorts all that are small.
        int end = 0;
        for (int bucket = 0; end < count; end = next[bucket++])
        {
            if (next[bucket] - end > MostForInsertion)
            {
                Quicksort(items[end..next[bucket]], MostRounds(items));
            }
        }

        InsertionSort(items[..end]);
        return true;
    }

    // Its splits have no branches on the data.
    [MethodImpl(Simd.Hot)]
    private static void Quicksort(Span<Ranked> items, int rounds)
    {
        for (; items.Length > MostForInsertion; rounds--)
        {
            if (rounds == 0)
            {
                HeapSort(items);
                return;
            }

            int before = SplitAtPivot(items);
            Quicksort(items[..before], rounds - 1);
            items = items[(before + 1)..];
        }

        InsertionSort(items);
    }

    [MethodImpl(Simd.Inline)]
    private static void InsertionSort(Span<Ranked> items)
    {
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

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Keeps the k first-ranking of many items: in a heap if k is small, and else in a reservoir that is thinned when full.</summary>
internal struct TopKBuffer(int k)
{
    private const int MostForHeap = 16;

    private readonly Ranked[] _items = new Ranked[k <= MostForHeap ? k : k + (k / 2)];
    private int _count;

    /// <summary>An item that k others, itself included, do not follow; <see cref="Ranked.Last" /> until there is one.</summary>
    public Ranked Bound { get; private set; }

    [MethodImpl(Simd.Inline)]
    public void Clear()
    {
        _count = 0;
        Bound = Ranked.Last;
        if (k <= MostForHeap)
        {
            for (int i = 0; i < k; i++)
            {
                _items[i] = Ranked.Last;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    public void Offer(Ranked item)
    {
        if (k <= MostForHeap)
        {
            Ranking.Offer(_items, item);
            Bound = _items[0];
            return;
        }

        _items[_count] = item;
        _count += item.Precedes(Bound) ? 1 : 0;
        if (_count == _items.Length)
        {
            Thin();
        }
    }

    /// <summary>Makes <see cref="Bound" /> the k-th item.</summary>
    [MethodImpl(Simd.Hot)]
    public void Thin()
    {
        if (_count > k || (_count == k && Bound == Ranked.Last))
        {
            Bound = Ranking.Nth(_items.AsSpan(0, _count), k - 1);
            _count = k;
        }
    }

    /// <summary>The k items in order. Nothing may be offered afterwards.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<Ranked> Sort()
    {
        Ranking.Sort(_items.AsSpan(0, Math.Max(k, _count)));
        return _items.AsSpan(0, k);
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A node, and the distance that it had when it began to wait.</summary>
internal readonly record struct Waiting(double Distance, int Node);

/// <summary>A list of waiting nodes that is optimised from its first use. A small search ends before the framework's list is.</summary>
internal sealed class WaitingList
{
    private Waiting[] _items = new Waiting[16];

    public int Count { get; set; }

    public Span<Waiting> Items
    {
        [MethodImpl(Simd.Inline)]
        get => _items.AsSpan(0, Count);
    }

    /// <summary>While it is spare, the next spare list.</summary>
    public WaitingList? Next { get; set; }

    [MethodImpl(Simd.Inline)]
    public void Add(Waiting waiting)
    {
        if (Count == _items.Length)
        {
            Grow(Count + 1);
        }

        _items[Count++] = waiting;
    }

    [MethodImpl(Simd.Inline)]
    public void AddRange(ReadOnlySpan<Waiting> waiting)
    {
        if (waiting.Length > _items.Length - Count)
        {
            Grow(Count + waiting.Length);
        }

        waiting.CopyTo(_items.AsSpan(Count));
        Count += waiting.Length;
    }

    private void Grow(int least) => Array.Resize(ref _items, (int)Math.Clamp(2L * _items.Length, least, Array.MaxLength));
}

/// <summary>One thread's share of the nodes that wait in delta-stepping.</summary>
internal sealed class Buckets
{
    /// <summary>How many buckets exist at a time.</summary>
    public const int Window = 1024;

    private readonly WaitingList?[] _near = new WaitingList?[Window];
    private WaitingList? _spare;

    /// <summary>Those beyond the window.</summary>
    public PriorityQueue<int, double> Far { get; } = new();

    /// <summary>Those that belong to other workers.</summary>
    public WaitingList Elsewhere { get; } = new();

    /// <summary>Room for offers that are about to be made: as many as a mask has bits.</summary>
    public Waiting[] Offers { get; } = new Waiting[64];

    [MethodImpl(Simd.Inline)]
    public bool Has(int bucket) => _near[bucket] is not null;

    [MethodImpl(Simd.Inline)]
    public void Add(int bucket, Waiting waiting) => (_near[bucket] ?? Open(bucket)).Add(waiting);

    /// <summary>Moves a bucket's nodes to a list, until that has so many.</summary>
    [MethodImpl(Simd.Inline)]
    public void Take(int bucket, WaitingList taken, int limit)
    {
        if (_near[bucket] is not { } list)
        {
            return;
        }

        int left = Math.Max(0, list.Count - (limit - taken.Count));
        taken.AddRange(list.Items[left..]);
        list.Count = left;
        if (left == 0)
        {
            list.Next = _spare;
            _spare = list;
            _near[bucket] = null;
        }
    }

    /// <summary>Moves all nodes out of the window.</summary>
    public void CloseWindow()
    {
        foreach (Waiting waiting in ListNear())
        {
            Far.Enqueue(waiting.Node, waiting.Distance);
        }

        Array.Clear(_near);
    }

    public IEnumerable<Waiting> ListAll() => ListNear().Concat(Far.UnorderedItems.Select(far => new Waiting(far.Priority, far.Element)));

    private IEnumerable<Waiting> ListNear() => _near.OfType<WaitingList>().SelectMany(list => list.Items.ToArray());

    [MethodImpl(Simd.Hot)]
    private WaitingList Open(int bucket)
    {
        WaitingList list = _spare ?? new WaitingList();
        _spare = list.Next;
        _near[bucket] = list;
        return list;
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Queries that are measured together: one after another, and again side by side for the lanes of a vector.</summary>
internal readonly ref struct QueryGroup
{
    /// <summary>How many queries lie side by side: the doubles in the widest vector.</summary>
    public const int Abreast = 8;

    private const int LeastForLanes = 3;

    /// <param name="values">The queries, one after another.</param>
    /// <param name="width">The length of each.</param>
    /// <param name="room">As many values as <see cref="RoomFor" /> says.</param>
    /// <param name="cpu">The vector width, and the token that stops the work.</param>
    [MethodImpl(Simd.Hot)]
    public QueryGroup(ReadOnlySpan<double> values, int width, Span<double> room, Cpu cpu)
    {
        Values = values;
        Width = width;
        Count = values.Length / width;
        Cpu = cpu;
        Interleaved = room;
        for (int place = 0; place < RoomFor(Count, width: 1); place++)
        {
            ReadOnlySpan<double> query = this[Math.Min(place, Count - 1)];
            Span<double> lane = room[StartOf(place)..];
            for (int i = 0; i < query.Length; i++)
            {
                lane[i * Abreast] = query[i];
            }
        }
    }

    public ReadOnlySpan<double> Values { get; }

    /// <summary>Runs of <see cref="Abreast" /> queries, each position after position. Copies of the last query fill its run.</summary>
    public ReadOnlySpan<double> Interleaved { get; }

    public int Width { get; }

    public int Count { get; }

    public Cpu Cpu { get; }

    /// <summary>Whether there are enough of them to be worth interleaving.</summary>
    public bool FillsLanes => Count >= LeastForLanes;

    public ReadOnlySpan<double> this[int query] => Values.Slice(query * Width, Width);

    public static int RoomFor(int count, int width) => count >= LeastForLanes ? Alignment.RoundUp(count, Abreast) * width : 0;

    /// <summary>Where a query's first value lies in <see cref="Interleaved" />.</summary>
    [MethodImpl(Simd.Inline)]
    public int StartOf(int query) => (query / Abreast * Abreast * Width) + (query % Abreast);
}

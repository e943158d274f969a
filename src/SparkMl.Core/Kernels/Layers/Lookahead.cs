using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>The memory that will be needed next. Products ask for it bit by bit, so that it arrives while they compute.</summary>
/// <remarks>It is only a hint, and changes no result. One thread may use it at a time.</remarks>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class Lookahead
{
    // So few lines can be asked for at once without waiting for any.
    private const int BurstBytes = 8 * Alignment.CacheLine;

    private Extent[] _extents = new Extent[1];
    private int _count;
    private int _next;
    private float _sharePerProduct;
    private float _bytes;
    private long _due;

    /// <summary>Forgets what was expected, and will spread what is from now on over a number of multiply-adds.</summary>
    [MethodImpl(Simd.Inline)]
    public void Restart(double products)
    {
        _count = 0;
        _next = 0;
        _bytes = 0;
        _due = 0;
        _sharePerProduct = (float)(1 / Math.Max(1, products));
    }

    /// <summary>Expects rows of a column.</summary>
    [MethodImpl(Simd.Hot)]
    public void Expect(NumericColumn vectors, ReadOnlySpan<int> rows)
    {
        for (int i = 0; i < rows.Length;)
        {
            var run = StoredRun.Find(vectors, rows[i..]);
            Expect(run.Bytes);
            i += run.Count;
        }
    }

    /// <summary>Expects a piece of memory.</summary>
    [MethodImpl(Simd.Inline)]
    internal void Expect<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (_count == _extents.Length)
        {
            Array.Resize(ref _extents, 2 * _count);
        }

        if (!values.IsEmpty)
        {
            // The address may go stale, but it is never read.
            _extents[_count++] = new Extent((byte*)Unsafe.AsPointer(in values[0]), (nint)values.Length * sizeof(T));
            _bytes += (float)values.Length * sizeof(T);
        }
    }

    /// <summary>The share of a loop that makes some multiply-adds in a number of steps. Without one, it asks for what it has.</summary>
    [MethodImpl(Simd.Inline)]
    internal static Cursor Take(Lookahead? ahead, int products, int steps, void* inCache) =>
        ahead is null || ahead._next == ahead._count ? new Cursor((byte*)inCache, 0) : ahead.Take(products, steps, inCache);

    [MethodImpl(Simd.Hot)]
    private Cursor Take(int products, int steps, void* inCache)
    {
        // A loop follows one extent, so short ones are asked for at once.
        _due += float.ConvertToIntegerNative<long>(products * _sharePerProduct * _bytes) + 1;
        for (; _next < _count && _due > 0 && _extents[_next].Length <= BurstBytes; _next++)
        {
            Prefetch.Of(_extents[_next].Start, _extents[_next].Length);
            _due -= _extents[_next].Length;
        }

        if (_next == _count || _due <= 0 || steps == 0)
        {
            return new Cursor((byte*)inCache, 0);
        }

        // A step asks for one line at most, and some of what that leaves is asked for at once.
        Extent extent = _extents[_next];
        int wanted = (int)Math.Min(Math.Min(_due, extent.Length), int.MaxValue);
        int pace = Math.Min(Alignment.CacheLine, (wanted / steps) + 1);
        int burst = Math.Clamp(wanted - (pace * steps), 0, 2 * BurstBytes);
        if (burst > 0)
        {
            Prefetch.Of(extent.Start, burst);
        }

        int taken = burst + (pace * steps);
        _due -= taken;
        _extents[_next] = new Extent(extent.Start + taken, extent.Length - taken);
        _next += taken >= extent.Length ? 1 : 0;
        return new Cursor(extent.Start + burst, pace);
    }

    /// <summary>Where a loop asks, and how many bytes it moves on in each step.</summary>
    internal struct Cursor(byte* start, nint pace)
    {
        private byte* _at = start;

        [MethodImpl(Simd.Inline)]
        public void Step()
        {
            if (Sse.IsSupported)
            {
                Sse.Prefetch1(_at);
                _at += pace;
            }
        }
    }

    private readonly struct Extent(byte* start, nint length)
    {
        public byte* Start => start;

        public nint Length => length;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Collects a known number of values in the smallest storage that loses nothing: bytes, floats or doubles.</summary>
/// <remarks>Add a few thousand at a time, which stay in the cache while they are checked and converted.</remarks>
[Experimental(Experiments.LowLevel)]
public sealed class CompactBuilder
{
    private const int LargestExactFloat = 1 << 24;
    private const int LeastPinnedBytes = 1 << 12;
    private const int LeastUnmovedBytes = 85_000;

    private readonly int _length;
    private ArraySegment<byte> _bytes;
    private float[]? _floats;
    private double[]? _doubles;
    private int _count;

    /// <summary>Starts with no values.</summary>
    /// <param name="length">How many will be added.</param>
    public CompactBuilder(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        _length = length;
    }

    /// <summary>Keeps its values in a given room for as long as they are bytes.</summary>
    internal CompactBuilder(ArraySegment<byte> room)
        : this(room.Count) => _bytes = room;

    internal bool HoldsBytes => _floats is null && _doubles is null;

    /// <summary>The room for the values to come, while it <see cref="HoldsBytes" />. See <see cref="Advance" />.</summary>
    internal Span<byte> FreeBytes
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            if (_bytes.Array is null)
            {
                _bytes = Allocate<byte>();
            }

            return _bytes.AsSpan(_count);
        }
    }

    private Span<float> FreeFloats
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            _floats ??= Widened<float>();
            return _floats.AsSpan(_count);
        }
    }

    private Span<double> FreeDoubles
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            _doubles ??= Widened<double>();
            return _doubles.AsSpan(_count);
        }
    }

    /// <summary>Adds values.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> values)
    {
        Storage needed = _doubles is null ? Conversions.NarrowestStorage(values) : Storage.Doubles;
        if (needed == Storage.Doubles)
        {
            values.CopyTo(FreeDoubles);
        }
        else if (needed == Storage.Floats || !HoldsBytes)
        {
            Conversions.Convert<double, float>(values, FreeFloats);
        }
        else
        {
            Conversions.Convert<double, byte>(values, FreeBytes);
        }

        _count += values.Length;
    }

    /// <summary>Adds values.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<float> values)
    {
        bool startsWithFraction = values is [var first, ..] && !float.IsInteger(first);
        if (_doubles is null && (startsWithFraction || !HoldsBytes))
        {
            values.CopyTo(FreeFloats);
            _count += values.Length;
            return;
        }

        using var doubles = new Rented<double>(values.Length);
        Conversions.Convert<float, double>(values, doubles.Span);
        Add(doubles.Span);
    }

    /// <summary>Adds values.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<int> values)
    {
        (int least, int greatest) = Integers.Extremes(values);
        if (HoldsBytes && least >= 0 && greatest <= byte.MaxValue)
        {
            Integers.ToBytes(values, FreeBytes);
            _count += values.Length;
        }
        else if (_doubles is null && least >= -LargestExactFloat && greatest <= LargestExactFloat)
        {
            Integers.ToFloats(values, FreeFloats);
            _count += values.Length;
        }
        else
        {
            AddAsDoubles(values);
        }
    }

    /// <summary>Adds values, which round beyond 2^53.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<long> values)
    {
        using var narrow = new Rented<int>(values.Length);
        if (Integers.TryNarrow(values, narrow.Span))
        {
            Add(narrow.Span);
        }
        else
        {
            AddAsDoubles(values);
        }
    }

    /// <summary>The column of all values, laid out row after row.</summary>
    /// <exception cref="InvalidOperationException">Some are lacking.</exception>
    public NumericColumn Build(int width = 1)
    {
        if (_count < _length)
        {
            throw new InvalidOperationException($"Only {_count} of {_length} values have been added.");
        }

        return _doubles is not null ? NumericColumn.Of(_doubles, width)
            : _floats is not null ? NumericColumn.Of(_floats, width)
            : NumericColumn.Of(_bytes.AsMemory(), width);
    }

    [MethodImpl(Simd.Hot)]
    internal void Add(double value)
    {
        if (HoldsBytes && (byte)value == value && !double.IsNegative(value))
        {
            FreeBytes[0] = (byte)value;
        }
        else if (_doubles is null && ((float)value == value || double.IsNaN(value)))
        {
            FreeFloats[0] = (float)value;
        }
        else
        {
            FreeDoubles[0] = value;
        }

        _count++;
    }

    /// <summary>Takes what has been written to <see cref="FreeBytes" />.</summary>
    internal void Advance(int count) => _count += count;

    [MethodImpl(Simd.Hot)]
    private void AddAsDoubles<T>(ReadOnlySpan<T> values)
        where T : INumberBase<T>
    {
        using var rented = new Rented<double>(values.Length);
        Span<double> doubles = rented.Span;
        for (int i = 0; i < values.Length; i++)
        {
            doubles[i] = double.CreateTruncating(values[i]);
        }

        Add(doubles);
    }

    // A wide table has thousands of arrays of a middling size, which the collector would copy once or twice unless they are pinned.
    private T[] Allocate<T>()
        where T : unmanaged
    {
        long bytes = (long)_length * Unsafe.SizeOf<T>();
        return GC.AllocateUninitializedArray<T>(_length, pinned: bytes is >= LeastPinnedBytes and < LeastUnmovedBytes);
    }

    private T[] Widened<T>()
        where T : unmanaged, INumberBase<T>
    {
        T[] values = Allocate<T>();
        if (_floats is not null)
        {
            Conversions.Convert<float, T>(_floats.AsSpan(0, _count), values);
            _floats = null;
        }
        else if (_count > 0)
        {
            Conversions.Convert<byte, T>(_bytes.AsSpan(0, _count), values);
        }

        return values;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Authoring;

/// <summary>Moves values between bytes, floats and doubles, and checks their range.</summary>
[Experimental(Experiments.LowLevel)]
public static class Conversions
{
    /// <summary>Converts values into a new array.</summary>
    /// <inheritdoc cref="Convert" path="/exception" />
    public static TTo[] ToArray<TFrom, TTo>(ReadOnlySpan<TFrom> source)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        TTo[] converted = GC.AllocateUninitializedArray<TTo>(source.Length);
        Convert<TFrom, TTo>(source, converted);
        return converted;
    }

    /// <summary>Converts values to the start of another span. Those that become bytes must be whole numbers from 0 to 255.</summary>
    /// <exception cref="NotSupportedException">A type is not byte, float or double.</exception>
    [MethodImpl(Simd.Hot)]
    public static unsafe void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> destination)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        if (typeof(TFrom) == typeof(TTo))
        {
            source.CopyTo(MemoryMarshal.Cast<TTo, TFrom>(destination));
            return;
        }

        if (!IsStored<TFrom>() || !IsStored<TTo>())
        {
            throw new NotSupportedException("Only bytes, floats and doubles can be converted.");
        }

        destination = destination[..source.Length];
        int step = Vector<byte>.Count / Math.Min(sizeof(TFrom), sizeof(TTo));
        int i = 0;
        fixed (TFrom* from = source)
        fixed (TTo* to = destination)
        {
            for (; i <= source.Length - step; i += step)
            {
                Prefetch.Ahead(in from[i]);
                ConvertBlock(from + i, to + i);
            }
        }

        for (; i < source.Length; i++)
        {
            destination[i] = TTo.CreateTruncating(source[i]);
        }
    }

    /// <summary>The narrowest storage that gives back every value bit for bit, any NaN counting as any other.</summary>
    [MethodImpl(Simd.Hot)]
    public static Storage NarrowestStorage(ReadOnlySpan<double> values)
    {
        int i = 0;
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (Vector<double> vector in vectors)
        {
            Vector<double> asByte = Vector.Floor(Vector.MinNative(Vector.Abs(vector), new Vector<double>(byte.MaxValue)));
            if (Vector.AsVectorInt64(asByte) != Vector.AsVectorInt64(vector) || !Vector.EqualsAll(asByte, asByte))
            {
                break;
            }

            i += Vector<double>.Count;
        }

        while (i < values.Length && (byte)values[i] == values[i] && !double.IsNegative(values[i]))
        {
            i++;
        }

        if (i == values.Length)
        {
            return Storage.Bytes;
        }

        foreach (Vector<double> vector in MemoryMarshal.Cast<double, Vector<double>>(values[i..]))
        {
            if (!Vector.EqualsAll(Vector.WidenLower(Vector.Narrow(vector, vector)), vector))
            {
                break;
            }

            i += Vector<double>.Count;
        }

        foreach (double value in values[i..])
        {
            if ((float)value != value && !double.IsNaN(value))
            {
                return Storage.Doubles;
            }
        }

        return Storage.Floats;
    }

    /// <summary>The position of the first value that is NaN or whose magnitude exceeds a limit of at least 255, or -1.</summary>
    [MethodImpl(Simd.Hot)]
    public static int IndexBeyond<T>(ReadOnlySpan<T> values, double limit)
        where T : unmanaged, INumberBase<T>
    {
        if (typeof(T) == typeof(byte))
        {
            return -1;
        }

        int i = 0;
        var bound = new Vector<T>(T.CreateTruncating(typeof(T) == typeof(float) ? Math.Min(limit, float.MaxValue) : limit));
        foreach (Vector<T> vector in MemoryMarshal.Cast<T, Vector<T>>(values))
        {
            if (!Vector.LessThanAll(Vector.Abs(vector), bound))
            {
                break;
            }

            i += Vector<T>.Count;
        }

        // One more vector, which overlaps the last, clears the rest.
        int last = values.Length - Vector<T>.Count;
        if (last >= 0 && i > last && Vector.LessThanAll(Vector.Abs(new Vector<T>(values[last..])), bound))
        {
            return -1;
        }

        for (; i < values.Length; i++)
        {
            if (!(Math.Abs(double.CreateTruncating(values[i])) <= limit))
            {
                return i;
            }
        }

        return -1;
    }

    [MethodImpl(Simd.Hot)]
    internal static int CountZeros(ReadOnlySpan<double> values)
    {
        int count = 0;
        foreach (double value in values)
        {
            count += value == 0 ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsStored<T>() => typeof(T) == typeof(byte) || typeof(T) == typeof(float) || typeof(T) == typeof(double);

    // Converts as many values as fill one vector of the narrower type.
    [MethodImpl(Simd.Inline)]
    private static unsafe void ConvertBlock<TFrom, TTo>(TFrom* from, TTo* to)
        where TFrom : unmanaged
        where TTo : unmanaged
    {
        int quarter = Vector<int>.Count;
        if (typeof(TFrom) == typeof(byte))
        {
            Vector.Widen(Vector.Load((byte*)from), out Vector<ushort> low, out Vector<ushort> high);
            Store(Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(low))), to);
            Store(Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(low))), to + quarter);
            Store(Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(high))), to + (2 * quarter));
            Store(Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(high))), to + (3 * quarter));
        }
        else if (typeof(TTo) == typeof(byte))
        {
            Vector<ushort> low = Vector.Narrow(LoadWhole(from), LoadWhole(from + quarter));
            Vector<ushort> high = Vector.Narrow(LoadWhole(from + (2 * quarter)), LoadWhole(from + (3 * quarter)));
            Vector.Narrow(low, high).Store((byte*)to);
        }
        else
        {
            Store(LoadFloats(from), to);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe Vector<uint> LoadWhole<T>(T* from)
        where T : unmanaged => Vector.AsVectorUInt32(Vector.ConvertToInt32Native(LoadFloats(from)));

    [MethodImpl(Simd.Inline)]
    private static unsafe Vector<float> LoadFloats<T>(T* from)
        where T : unmanaged => typeof(T) == typeof(float)
            ? Vector.Load((float*)from)
            : Vector.Narrow(Vector.Load((double*)from), Vector.Load((double*)from + Vector<double>.Count));

    [MethodImpl(Simd.Inline)]
    private static unsafe void Store<T>(Vector<float> values, T* to)
        where T : unmanaged
    {
        if (typeof(T) == typeof(float))
        {
            values.Store((float*)to);
        }
        else
        {
            Vector.WidenLower(values).Store((double*)to);
            Vector.WidenUpper(values).Store((double*)to + Vector<double>.Count);
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Surveys whole numbers, and moves them into narrower storage.</summary>
internal static class Integers
{
    /// <summary>The least and the greatest of some values and 0.</summary>
    [MethodImpl(Simd.Hot)]
    public static (int Least, int Greatest) Extremes(ReadOnlySpan<int> values)
    {
        ReadOnlySpan<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(values);
        Vector<int> lows = Vector<int>.Zero;
        Vector<int> highs = Vector<int>.Zero;
        foreach (Vector<int> vector in vectors)
        {
            lows = Vector.Min(lows, vector);
            highs = Vector.Max(highs, vector);
        }

        int least = 0;
        int greatest = 0;
        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            least = Math.Min(least, lows[lane]);
            greatest = Math.Max(greatest, highs[lane]);
        }

        foreach (int value in values[(vectors.Length * Vector<int>.Count)..])
        {
            least = Math.Min(least, value);
            greatest = Math.Max(greatest, value);
        }

        return (least, greatest);
    }

    /// <summary>The bits that all of some values have, and those that any has.</summary>
    [MethodImpl(Simd.Inline)]
    public static (long Common, long Seen) CommonAndSeenBits(ReadOnlySpan<long> values)
    {
        ReadOnlySpan<Vector<long>> vectors = MemoryMarshal.Cast<long, Vector<long>>(values);
        Vector<long> all = Vector<long>.AllBitsSet;
        Vector<long> any = Vector<long>.Zero;
        foreach (Vector<long> vector in vectors)
        {
            all &= vector;
            any |= vector;
        }

        long common = -1;
        long seen = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            common &= all[lane];
            seen |= any[lane];
        }

        foreach (long value in values[(vectors.Length * Vector<long>.Count)..])
        {
            common &= value;
            seen |= value;
        }

        return (common, seen);
    }

    /// <summary>Copies values to the start of another span. False if one does not fit.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryNarrow(ReadOnlySpan<long> values, Span<int> destination)
    {
        ReadOnlySpan<Vector<long>> from = MemoryMarshal.Cast<long, Vector<long>>(values);
        Span<Vector<int>> to = MemoryMarshal.Cast<int, Vector<int>>(destination[..values.Length]);

        // The sum moves all values that fit into the low half.
        var shift = new Vector<long>(-(long)int.MinValue);
        Vector<long> seen = Vector<long>.Zero;
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector.Narrow(from[2 * i], from[(2 * i) + 1]);
            seen |= (from[2 * i] + shift) | (from[(2 * i) + 1] + shift);
        }

        bool fits = seen >>> 32 == Vector<long>.Zero;
        for (int i = to.Length * Vector<int>.Count; i < values.Length; i++)
        {
            destination[i] = (int)values[i];
            fits &= destination[i] == values[i];
        }

        return fits;
    }

    /// <summary>Copies values from 0 to 255 to the start of another span.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ToBytes(ReadOnlySpan<int> values, Span<byte> destination)
    {
        ReadOnlySpan<Vector<uint>> from = MemoryMarshal.Cast<int, Vector<uint>>(values);
        Span<Vector<byte>> to = MemoryMarshal.Cast<byte, Vector<byte>>(destination[..values.Length]);
        for (int i = 0; i < to.Length; i++)
        {
            ReadOnlySpan<Vector<uint>> four = from.Slice(4 * i, 4);
            to[i] = Vector.Narrow(Vector.Narrow(four[0], four[1]), Vector.Narrow(four[2], four[3]));
        }

        for (int i = to.Length * Vector<byte>.Count; i < values.Length; i++)
        {
            destination[i] = (byte)values[i];
        }
    }

    /// <summary>Converts values to the start of another span.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ToFloats(ReadOnlySpan<int> values, Span<float> destination)
    {
        ReadOnlySpan<Vector<int>> from = MemoryMarshal.Cast<int, Vector<int>>(values);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(destination[..values.Length]);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = Vector.ConvertToSingle(from[i]);
        }

        for (int i = to.Length * Vector<float>.Count; i < values.Length; i++)
        {
            destination[i] = values[i];
        }
    }
}

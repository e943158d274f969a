using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Authoring;

/// <summary>Finds where a row of bytes differs from the usual one, which in an image or a one-hot table is in few places.</summary>
[Experimental(Experiments.LowLevel)]
public static class ByteDifferences
{
    /// <summary>The positions that one mask covers.</summary>
    public const int Step = 64;

    /// <summary>A bit for each position from a start on, which is set where two rows of one length differ.</summary>
    [MethodImpl(Simd.Inline)]
    public static ulong Mask(ReadOnlySpan<byte> row, ReadOnlySpan<byte> usual, int start)
    {
        ulong mask = 0;
        int end = Math.Min(start + Step, row.Length);
        int at = start;
        for (; at + Vector128<byte>.Count <= end; at += Vector128<byte>.Count)
        {
            Vector128<byte> differs = ~Vector128.Equals(Vector128.Create(row[at..]), Vector128.Create(usual[at..]));
            mask |= (ulong)differs.ExtractMostSignificantBits() << (at - start);
        }

        for (; at < end; at++)
        {
            mask |= (row[at] != usual[at] ? 1UL : 0) << (at - start);
        }

        return mask;
    }
}

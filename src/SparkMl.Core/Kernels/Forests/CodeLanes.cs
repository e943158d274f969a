using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>What <see cref="TreeSweep" /> does with a vector that has a byte for each row.</summary>
internal interface ICodeLanes<TVector>
    where TVector : unmanaged
{
    /// <summary>Fills a vector with four bytes. Spreading a single one would take a shuffle besides the load.</summary>
    static abstract TVector Broadcast(uint four);

    /// <summary>Moves the rows that are in one leaf, and whose masked codes are above a limit, to a later leaf.</summary>
    static abstract TVector Split(TVector leaves, TVector codes, TVector mask, TVector limit, TVector from, TVector to);
}

/// <summary>AVX-512, which compares into mask registers.</summary>
internal readonly struct MaskedCodeLanes : ICodeLanes<Vector512<sbyte>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector512<sbyte> Broadcast(uint four) => Vector512.Create(four).AsSByte();

    [MethodImpl(Simd.Inline)]
    public static Vector512<sbyte> Split(
        Vector512<sbyte> leaves,
        Vector512<sbyte> codes,
        Vector512<sbyte> mask,
        Vector512<sbyte> limit,
        Vector512<sbyte> from,
        Vector512<sbyte> to) =>
        Vector512.ConditionalSelect(Vector512.GreaterThan(codes & mask, limit) & Vector512.Equals(leaves, from), to, leaves);
}

/// <summary>Any other processor, where a maximum costs less than a blend.</summary>
internal readonly struct PlainCodeLanes : ICodeLanes<Vector<sbyte>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector<sbyte> Broadcast(uint four) => Vector.AsVectorSByte(new Vector<uint>(four));

    [MethodImpl(Simd.Inline)]
    public static Vector<sbyte> Split(
        Vector<sbyte> leaves, Vector<sbyte> codes, Vector<sbyte> mask, Vector<sbyte> limit, Vector<sbyte> from, Vector<sbyte> to)
    {
        Vector<sbyte> moved = Vector.GreaterThan(codes & mask, limit) & to & Vector.Equals(leaves, from);
        return Vector.AsVectorSByte(Vector.Max(Vector.AsVectorByte(leaves), Vector.AsVectorByte(moved)));
    }
}

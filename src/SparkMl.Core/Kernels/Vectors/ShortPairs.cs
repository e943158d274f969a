using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Takes the bits of each float lane for two shorts, multiplies those, and adds both products to a sum kept as an int.</summary>
/// <remarks>Tiles only load, broadcast and store their lanes, so they carry these bits unharmed.</remarks>
internal readonly struct ShortPairs : ITerm
{
    /// <summary>Whether one instruction does it.</summary>
    public static bool IsFast => Sse2.IsSupported;

    [MethodImpl(Simd.Inline)]
    public static TLanes AddTo<TLanes, T>(TLanes sum, TLanes a, TLanes b)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => TLanes.MultiplyAddPairs(a, b, sum);

    [MethodImpl(Simd.Inline)]
    public static Vector512<int> Multiply(Vector512<short> a, Vector512<short> b) => Avx512BW.IsSupported
        ? Avx512BW.MultiplyAddAdjacent(a, b)
        : Vector512.Create(Multiply(a.GetLower(), b.GetLower()), Multiply(a.GetUpper(), b.GetUpper()));

    [MethodImpl(Simd.Inline)]
    public static Vector256<int> Multiply(Vector256<short> a, Vector256<short> b) => Avx2.IsSupported
        ? Avx2.MultiplyAddAdjacent(a, b)
        : Vector256.Create(Multiply(a.GetLower(), b.GetLower()), Multiply(a.GetUpper(), b.GetUpper()));

    [MethodImpl(Simd.Inline)]
    public static Vector128<int> Multiply(Vector128<short> a, Vector128<short> b) => Sse2.IsSupported
        ? Sse2.MultiplyAddAdjacent(a, b)
        : ((a.AsInt32() << 16 >> 16) * (b.AsInt32() << 16 >> 16)) + ((a.AsInt32() >> 16) * (b.AsInt32() >> 16));

    [MethodImpl(Simd.Inline)]
    public static int Multiply(int a, int b) => ((short)a * (short)b) + ((a >> 16) * (b >> 16));
}

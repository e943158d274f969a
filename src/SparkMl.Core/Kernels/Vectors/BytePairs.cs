using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Takes the bits of each float lane for two pairs of bytes, and adds each pair's products to a short that wraps round.</summary>
/// <remarks>The first factor's bytes are unsigned and the second's signed. A pair's two products must fit a short together.</remarks>
internal readonly struct BytePairs : ITerm
{
    /// <summary>Whether one instruction does it.</summary>
    public static bool IsFast => Ssse3.IsSupported;

    [MethodImpl(Simd.Inline)]
    public static TLanes AddTo<TLanes, T>(TLanes sum, TLanes a, TLanes b)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => TLanes.MultiplyAddBytes(a, b, sum);

    [MethodImpl(Simd.Inline)]
    public static Vector512<short> Multiply(Vector512<byte> a, Vector512<sbyte> b) => Avx512BW.IsSupported
        ? Avx512BW.MultiplyAddAdjacent(a, b)
        : Vector512.Create(Multiply(a.GetLower(), b.GetLower()), Multiply(a.GetUpper(), b.GetUpper()));

    [MethodImpl(Simd.Inline)]
    public static Vector256<short> Multiply(Vector256<byte> a, Vector256<sbyte> b) => Avx2.IsSupported
        ? Avx2.MultiplyAddAdjacent(a, b)
        : Vector256.Create(Multiply(a.GetLower(), b.GetLower()), Multiply(a.GetUpper(), b.GetUpper()));

    [MethodImpl(Simd.Inline)]
    public static Vector128<short> Multiply(Vector128<byte> a, Vector128<sbyte> b) => Ssse3.IsSupported
        ? Ssse3.MultiplyAddAdjacent(a, b)
        : ((a.AsInt16() << 8 >>> 8) * (b.AsInt16() << 8 >> 8)) + ((a.AsInt16() >>> 8) * (b.AsInt16() >> 8));

    [MethodImpl(Simd.Inline)]
    public static int MultiplyAdd(int a, int b, int sums) =>
        (ushort)(sums + Multiply(a, b)) | (((sums >> 16) + Multiply(a >> 16, b >> 16)) << 16);

    [MethodImpl(Simd.Inline)]
    private static int Multiply(int a, int b) => ((byte)a * (sbyte)b) + ((byte)(a >> 8) * (sbyte)(b >> 8));
}

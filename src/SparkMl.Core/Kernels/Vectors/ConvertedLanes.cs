using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Loads a vector of floats or doubles from values that are stored as bytes, floats or doubles.</summary>
internal static unsafe class ConvertedLanes
{
    /// <summary>Whether vectors of a width can be loaded from another type than their own.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool AreSupported(SimdWidth width) =>
        width == SimdWidth.Bits512 ? Avx512F.IsSupported : width == SimdWidth.Bits256 && Avx2.IsSupported;

    [MethodImpl(Simd.Inline)]
    public static TLanes Load<TLanes, T, TStored>(void* source)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(TStored) == typeof(T))
        {
            return TLanes.Load((T*)source);
        }

        if (typeof(TLanes) == typeof(Lanes512<float>))
        {
            return Unsafe.BitCast<Vector512<float>, TLanes>(typeof(TStored) == typeof(byte)
                ? Avx512F.ConvertToVector512Single(Avx512F.ConvertToVector512Int32(Sse2.LoadVector128((byte*)source)))
                : Vector512.Narrow(Avx512F.LoadVector512((double*)source), Avx512F.LoadVector512((double*)source + 8)));
        }

        if (typeof(TLanes) == typeof(Lanes512<double>))
        {
            return Unsafe.BitCast<Vector512<double>, TLanes>(typeof(TStored) == typeof(byte)
                ? Avx512F.ConvertToVector512Double(Avx2.ConvertToVector256Int32((byte*)source))
                : Avx512F.ConvertToVector512Double(Avx.LoadVector256((float*)source)));
        }

        if (typeof(TLanes) == typeof(Lanes256<float>))
        {
            return Unsafe.BitCast<Vector256<float>, TLanes>(typeof(TStored) == typeof(byte)
                ? Avx.ConvertToVector256Single(Avx2.ConvertToVector256Int32((byte*)source))
                : Vector256.Narrow(Avx.LoadVector256((double*)source), Avx.LoadVector256((double*)source + 4)));
        }

        return Unsafe.BitCast<Vector256<double>, TLanes>(typeof(TStored) == typeof(byte)
            ? Avx.ConvertToVector256Double(Sse41.ConvertToVector128Int32((byte*)source))
            : Avx.ConvertToVector256Double(Sse.LoadVector128((float*)source)));
    }
}

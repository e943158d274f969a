using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Uninitialised memory that starts on a cache line and never moves. Its owner must outlive any use of the pointer.</summary>
internal sealed unsafe class AlignedArray<T>(long length)
    where T : unmanaged
{
    private readonly T[] _array =
        GC.AllocateUninitializedArray<T>(NumericColumn.CheckedSize(length + Alignment.CacheLine, 1), pinned: true);

    public T* Pointer => Alignment.Up((T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_array)));

    public Span<T> Span => _array.AsSpan((int)(Pointer - (T*)Unsafe.AsPointer(ref _array[0])), (int)length);
}

/// <summary>A vector load that straddles two cache lines costs twice.</summary>
internal static unsafe class Alignment
{
    public const int CacheLine = 64;

    [MethodImpl(Simd.Inline)]
    public static T* Up<T>(T* pointer)
        where T : unmanaged => (T*)(((nuint)pointer + CacheLine - 1) & ~(nuint)(CacheLine - 1));

    [MethodImpl(Simd.Inline)]
    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;
}

using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Uninitialised working memory from the shared pool. It starts on a cache line where there is room to arrange that.</summary>
internal readonly struct Rented<T> : IDisposable
    where T : unmanaged
{
    private readonly T[] _array;
    private readonly int _start;
    private readonly int _length;

    [MethodImpl(Simd.Inline)]
    public unsafe Rented(int length)
    {
        (_array, _length) = (ArrayPool<T>.Shared.Rent(length), length);

        // The address is only a hint: an array that the collector moves is slower, but no less correct.
        var first = (T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_array));
        _start = Math.Min((int)(Alignment.Up(first) - first), _array.Length - length);
    }

    public Span<T> Span => _array.AsSpan(_start, _length);

    public Memory<T> Memory => _array.AsMemory(_start, _length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}

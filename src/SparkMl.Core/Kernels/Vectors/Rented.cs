using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Uninitialised working memory from the shared pool. It starts on a cache line where there is room to arrange that.</summary>
[Experimental(Experiments.LowLevel)]
public readonly struct Rented<T> : IDisposable
    where T : unmanaged
{
    private readonly T[] _array;
    private readonly int _start;
    private readonly int _length;

    /// <summary>Rents room for a number of values.</summary>
    [MethodImpl(Simd.Inline)]
    public unsafe Rented(int length)
    {
        _array = ArrayPool<T>.Shared.Rent(length);
        _length = length;

        // The address is only a hint: an array that the collector moves is slower, but no less correct.
        var first = (T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_array));
        _start = Math.Min((int)(Alignment.Up(first) - first), _array.Length - length);
    }

    /// <summary>The values.</summary>
    public Span<T> Span => _array.AsSpan(_start, _length);

    /// <inheritdoc cref="Span" />
    public Memory<T> Memory => _array.AsMemory(_start, _length);

    /// <summary>Gives the memory back. Call it once, and use no span of it afterwards.</summary>
    public void Dispose() => ArrayPool<T>.Shared.Return(_array);
}

using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Arrow;

/// <summary>The same memory as values of another type.</summary>
/// <param name="source">The memory. Nothing writes to it.</param>
/// <param name="owner">What must not be collected while it is in use.</param>
internal sealed class CastMemory<TFrom, TTo>(ReadOnlyMemory<TFrom> source, object? owner = null) : MemoryManager<TTo>
    where TFrom : struct
    where TTo : struct
{
    public override Span<TTo> GetSpan() => MemoryMarshal.Cast<TFrom, TTo>(MemoryMarshal.AsMemory(source).Span);

    public override MemoryHandle Pin(int elementIndex = 0)
    {
        (long start, long rest) = Math.DivRem((long)elementIndex * Unsafe.SizeOf<TTo>(), Unsafe.SizeOf<TFrom>());
        return rest == 0 ? source[(int)start..].Pin() : throw new NotSupportedException("Memory cannot be pinned within a value.");
    }

    // The handle is the source's own, and unpins that.
    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing) => GC.KeepAlive(owner);
}

using System.Buffers;
using Apache.Arrow.Memory;

namespace SparkMl.Arrow;

/// <summary>Gives Arrow's readers plain arrays, so that a dictionary outlives any one batch, and a failure leaks nothing.</summary>
internal sealed class ArrayAllocator : MemoryAllocator
{
    protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
    {
        bytesAllocated = length;
        return new Owner(GC.AllocateUninitializedArray<byte>(length));
    }

    private sealed class Owner(byte[] bytes) : IMemoryOwner<byte>
    {
        public Memory<byte> Memory => bytes;

        public void Dispose()
        {
        }
    }
}

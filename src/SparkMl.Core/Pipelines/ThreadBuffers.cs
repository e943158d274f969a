using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A predictor's buffer for each thread number. The runtime reuses a number once its thread has been collected.</summary>
/// <remarks>
/// A shared pool's atomic steps take as long as scoring a linear model, and a thread-local value would keep the model alive.
/// </remarks>
internal sealed class ThreadBuffers<T>(Func<T> create)
    where T : class
{
    private readonly Lock _adding = new();
    private T?[] _buffers = [];

    public T Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            T?[] buffers = Volatile.Read(ref _buffers);
            int thread = Environment.CurrentManagedThreadId;
            return (uint)thread < (uint)buffers.Length && buffers[thread] is { } buffer ? buffer : Add(thread);
        }
    }

    private T Add(int thread)
    {
        lock (_adding)
        {
            T?[] buffers = thread < _buffers.Length ? _buffers : [.. _buffers, .. new T?[thread + 1]];
            T buffer = create();
            buffers[thread] = buffer;
            Volatile.Write(ref _buffers, buffers);
            return buffer;
        }
    }
}

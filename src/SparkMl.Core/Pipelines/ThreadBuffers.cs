using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A predictor's row buffer for each thread number. The runtime reuses a number once its thread has been collected.</summary>
/// <remarks>
/// A shared pool's atomic steps take as long as scoring a linear model, and a thread-local value would keep the model alive.
/// </remarks>
internal sealed class ThreadBuffers(Predictor owner)
{
    private readonly Lock _adding = new();
    private RowBuffer?[] _buffers = [];

    public RowBuffer Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            RowBuffer?[] buffers = Volatile.Read(ref _buffers);
            int thread = Environment.CurrentManagedThreadId;
            return (uint)thread < (uint)buffers.Length && buffers[thread] is { } buffer ? buffer : Add(thread);
        }
    }

    private RowBuffer Add(int thread)
    {
        lock (_adding)
        {
            RowBuffer?[] buffers = thread < _buffers.Length ? _buffers : [.. _buffers, .. new RowBuffer?[thread + 1]];
            RowBuffer buffer = owner.CreateBuffer();
            buffers[thread] = buffer;
            Volatile.Write(ref _buffers, buffers);
            return buffer;
        }
    }
}

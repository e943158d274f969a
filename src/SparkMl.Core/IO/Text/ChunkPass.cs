using System.Buffers;
using System.Runtime.ExceptionServices;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>One pass over an input. Threads take turns to cut a chunk, parse in parallel, and deliver in the order of the file.</summary>
/// <remarks>Mistakes wait their turn like results, so the first in the file is reported however many threads there are.</remarks>
internal sealed class ChunkPass<T>(Func<TextChunk, ArraySegment<byte>, T> parse, Action<TextChunk, T> receive)
{
    private readonly Lock _cutting = new();
    private readonly Dictionary<int, Action> _waiting = [];
    private int _cut;
    private int _delivered;
    private volatile bool _stopped;

    public void Run(IEnumerable<CutChunk> chunks, Cpu cpu)
    {
        using IEnumerator<CutChunk> cutter = chunks.GetEnumerator();
        cpu.For(cpu.Threads, _ =>
        {
            try
            {
                while (!_stopped)
                {
                    Step(cutter);
                }
            }
            finally
            {
                _stopped = true;
            }
        });
    }

    private void Step(IEnumerator<CutChunk> cutter)
    {
        int index = 0;
        Action outcome;
        try
        {
            CutChunk cut;
            lock (_cutting)
            {
                index = _cut;
                _cut++;
                if (!cutter.MoveNext())
                {
                    _stopped = true;
                    return;
                }

                cut = cutter.Current;
            }

            T result = parse(cut.Chunk, cut.Bytes);
            ArrayPool<byte>.Shared.Return(cut.Bytes.Array!);
            outcome = () => receive(cut.Chunk, result);
        }
        catch (BadDataException error)
        {
            _stopped = true;
            outcome = ExceptionDispatchInfo.Capture(error).Throw;
        }

        lock (_waiting)
        {
            _waiting[index] = outcome;
            for (; _waiting.Remove(_delivered, out Action? next); _delivered++)
            {
                next();
            }
        }
    }
}

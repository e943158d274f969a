using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Moves some rows of a layer's weights against their gradient. Threads may do so for different rows at once.</summary>
internal interface IWeightMover<T>
    where T : unmanaged
{
    void Move(int layer, int firstRow, in PaddedMatrix<T> gradient);
}

/// <summary>Sums a network's weighted loss and its gradient over blocks of rows, in floats or doubles.</summary>
/// <remarks>Idle threads divide a block's rows, and then the gradient's. No sum is cut by that, so they change no bit.</remarks>
internal sealed class Backpropagation<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long ProductsWorthAThread = 3_000_000;

    // So many rows of a gradient are still in the first-level cache when they move the weights.
    private const int MovedRows = 8 * TileRows;
    private const int TileRows = 6;

    private readonly NetworkProblem _problem;
    private readonly NetworkWeights<T> _weights;
    private readonly NumericColumn _features;
    private readonly Cpu _cpu;
    private readonly NetworkBlock<T> _block;
    private readonly Lookahead?[] _lookaheads;
    private readonly Action<int> _propagate;
    private readonly Action<int> _findGradient;
    private readonly long _productsPerRow;

    // The block in hand.
    private ReadOnlyMemory<int> _rows;
    private ReadOnlyMemory<int> _nextRows;
    private IWeightMover<T>? _mover;
    private bool _adds;
    private int _pieces;

    public Backpropagation(NetworkProblem problem, NetworkWeights<T> weights, NumericColumn features, Examples examples, Cpu cpu)
    {
        _problem = problem;
        _weights = weights;
        _features = features;
        _cpu = cpu;
        _block = new NetworkBlock<T>(problem, features, examples, cpu);
        _lookaheads = new Lookahead[cpu.Threads];
        _propagate = Propagate;
        _findGradient = FindGradient;
        _productsPerRow = 2L * problem.ParameterCount;
        Gradient = new NetworkWeights<T>(problem);
    }

    /// <summary>The sum for the rows of the last <see cref="Run" />, unless that had a mover.</summary>
    public NetworkWeights<T> Gradient { get; }

    /// <summary>Finds the gradient of some rows, a block at a time, and returns their loss.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="laterRows">Those of the next call, if they are known.</param>
    /// <param name="mover">What takes the gradient, a part at a time.</param>
    [MethodImpl(Simd.Hot)]
    public double Run(ReadOnlyMemory<int> rows, ReadOnlyMemory<int> laterRows = default, IWeightMover<T>? mover = null)
    {
        double loss = 0;
        Gradient.OfLoss.AsSpan().Clear();
        _block.Begin(_weights);
        for (int first = 0; first < rows.Length; first += _rows.Length)
        {
            _cpu.Cancellation.ThrowIfCancellationRequested();
            _rows = BlockOf(rows[first..]);
            ReadOnlyMemory<int> rest = rows[(first + _rows.Length)..];
            _nextRows = BlockOf(rest.IsEmpty ? laterRows : rest);
            _mover = rest.IsEmpty ? mover : null;
            _adds = first > 0;
            _pieces = CountPieces();
            ForPieces(_propagate);
            loss += _block.Complete(_rows.Length);
            ForPieces(_findGradient);
        }

        return loss;
    }

    public void Dispose()
    {
        _block.Dispose();
        Gradient.Dispose();
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlyMemory<int> BlockOf(ReadOnlyMemory<int> rows) => rows[..Math.Min(rows.Length, _block.Capacity)];

    // A regression's loss is one sum over the block.
    [MethodImpl(Simd.Inline)]
    private int CountPieces() => _problem.Classes is not null && _cpu.HasIdleThreads
        ? (int)Math.Clamp(_productsPerRow * _rows.Length / ProductsWorthAThread, 1, _cpu.Threads)
        : 1;

    [MethodImpl(Simd.Inline)]
    private void ForPieces(Action<int> work)
    {
        if (_pieces == 1)
        {
            work(0);
        }
        else
        {
            _cpu.For(_pieces, work);
        }
    }

    /// <summary>A piece's share of some items, which starts at a multiple of a unit.</summary>
    [MethodImpl(Simd.Inline)]
    private (int First, int Count) Share(int piece, int items, int unit)
    {
        long units = (items + (unit / 2)) / unit;
        int first = (int)Math.Min(items, units * piece / _pieces * unit);
        int end = piece + 1 == _pieces ? items : (int)Math.Min(items, units * (piece + 1) / _pieces * unit);
        return (first, end - first);
    }

    [MethodImpl(Simd.Hot)]
    private void Propagate(int piece)
    {
        _lookaheads[piece] ??= new Lookahead();
        Lookahead ahead = _lookaheads[piece]!;
        (int first, int count) = Share(piece, _nextRows.Length, BlockLoss.PlaceUnit);
        ahead.Restart((double)_productsPerRow * _rows.Length / _pieces);
        ahead.Expect(_features, _nextRows.Span.Slice(first, count));
        (first, count) = Share(piece, _rows.Length, BlockLoss.PlaceUnit);
        if (count > 0)
        {
            _block.Propagate(_weights, _rows.Span.Slice(first, count), first, Gradient.OfLoss, ahead);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FindGradient(int piece)
    {
        for (int layer = 0; layer < _problem.Layers; layer++)
        {
            (int first, int count) = Share(piece, Gradient[layer].Rows, TileRows);
            for (int row = first, rows; row < first + count; row += rows)
            {
                rows = Math.Min(first + count - row, _mover is null ? count : MovedRows);

                // Sums that nothing reads again all take the same room.
                PaddedMatrix<T> sums = Gradient[layer].SliceRows(_adds ? row : first, rows);
                _block.FindGradient(layer, _rows.Length, row, sums, _adds, _lookaheads[piece]!);
                _mover?.Move(layer, row, sums);
            }
        }
    }
}

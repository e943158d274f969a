using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A block of examples on its way through a network and back: each layer's inputs, and the errors of its outputs.</summary>
/// <remarks>
/// Centring would fill in the zeros that products can skip. So features with many are only scaled, and their shift leads them
/// as one more row. All rows' outputs start from its outputs, and its errors are the sum of theirs.
/// </remarks>
internal sealed class NetworkBlock<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NetworkProblem _problem;
    private readonly NumericColumn _features;
    private readonly Cpu _cpu;
    private readonly PaddedMatrix<T>[] _inputs;
    private readonly PaddedMatrix<T>[] _errors;
    private readonly PaddedMatrix<T> _shiftOutputs;
    private readonly BlockLoss _loss;
    private readonly int _shiftRows;

    [MethodImpl(Simd.Hot)]
    public NetworkBlock(NetworkProblem problem, NumericColumn features, Examples examples, Cpu cpu)
    {
        _problem = problem;
        _features = features;
        _cpu = cpu;
        Capacity = Math.Clamp(examples.Targets.Length, 1, problem.RowsAtOnce);
        _shiftRows = examples.SkipsZeros ? 1 : 0;
        _inputs = new PaddedMatrix<T>[problem.Layers];
        _errors = new PaddedMatrix<T>[problem.Layers];
        for (int layer = 0; layer < problem.Layers; layer++)
        {
            int rows = ShiftRows(layer) + Capacity;
            int outputs = problem.Sizes[layer + 1];
            _inputs[layer] = new PaddedMatrix<T>(rows, problem.Sizes[layer] + 1);
            _errors[layer] = problem.IsThin(layer) ? new(outputs, rows) : new(rows, outputs);
            _errors[layer].Values.Clear();
        }

        _shiftOutputs = new PaddedMatrix<T>(1, problem.Sizes[1]);
        _loss = new BlockLoss(problem, examples, Capacity);
        PadFeatures();
    }

    /// <summary>The most rows.</summary>
    public int Capacity { get; }

    private T BiasInput => _problem.HasBiases ? T.One : T.Zero;

    /// <summary>Gets ready for weights that have changed.</summary>
    [MethodImpl(Simd.Hot)]
    public void Begin(NetworkWeights<T> weights)
    {
        if (_shiftRows > 0)
        {
            new PaddedProduct<T>(_cpu.Width).Multiply(_inputs[0].SliceRows(0, 1), weights[0], _shiftOutputs);
        }
    }

    /// <summary>Finds the values and errors of the rows that take the places from <paramref name="first" /> on.</summary>
    /// <remarks>Threads may do so for different places at once, unless the loss has parameters.</remarks>
    [MethodImpl(Simd.Hot)]
    public void Propagate(NetworkWeights<T> weights, ReadOnlySpan<int> rows, int first, Span<T> lossGradient, Lookahead ahead)
    {
        var part = new Part(first, rows.Length);
        Conditioner conditioner = _shiftRows > 0 ? _problem.Inputs.Unshifted : _problem.Inputs;
        conditioner.Gather(_features, rows, Inputs(0, part), _cpu);
        _loss.Pick(rows, first);
        for (int layer = 0; layer < _inputs.Length; layer++)
        {
            Forward(layer, weights[layer], part, ahead);
        }

        _loss.Apply(Errors(_inputs.Length - 1, part), first, weights.OfLoss, lossGradient);
        for (int layer = _inputs.Length - 1; layer > 0; layer--)
        {
            Backward(layer, weights[layer], part, ahead);
        }
    }

    /// <summary>Returns the loss of the first places, which must have been propagated, and readies them for the gradient.</summary>
    [MethodImpl(Simd.Hot)]
    public double Complete(int rows)
    {
        if (_shiftRows > 0)
        {
            Span<T> sums = _errors[0].Row(0);
            sums.Clear();
            for (int row = 1; row <= rows; row++)
            {
                VectorOps.Add(sums, _errors[0].Row(row));
            }
        }

        return _loss.Sum(rows);
    }

    /// <summary>Finds, or adds to, a layer's gradient from its row <paramref name="firstRow" /> on.</summary>
    [MethodImpl(Simd.Hot)]
    public void FindGradient(int layer, int rows, int firstRow, in PaddedMatrix<T> gradient, bool adds, Lookahead ahead)
    {
        var product = new PaddedProduct<T>(_cpu.Width, ahead) { Start = adds ? gradient : default };
        rows += ShiftRows(layer);
        PaddedMatrix<T> inputs = _inputs[layer].SliceRows(0, rows);
        if (_problem.IsThin(layer))
        {
            product.Multiply(_errors[layer].SliceRows(firstRow, gradient.Rows).SliceColumns(0, rows), inputs, gradient);
        }
        else
        {
            product = product with { TransposesLeft = true, SkipsZeros = ShiftRows(layer) > 0 };
            product.Multiply(inputs.SliceColumns(firstRow, gradient.Rows), _errors[layer].SliceRows(0, rows), gradient);
        }
    }

    public void Dispose()
    {
        for (int layer = 0; layer < _inputs.Length; layer++)
        {
            _inputs[layer].Dispose();
            _errors[layer].Dispose();
        }

        _shiftOutputs.Dispose();
        _loss.Dispose();
    }

    [MethodImpl(Simd.Inline)]
    private int ShiftRows(int layer) => layer == 0 ? _shiftRows : 0;

    [MethodImpl(Simd.Hot)]
    private PaddedMatrix<T> Inputs(int layer, Part part) => _inputs[layer].SliceRows(ShiftRows(layer) + part.First, part.Count);

    [MethodImpl(Simd.Hot)]
    private PaddedMatrix<T> Errors(int layer, Part part) => _problem.IsThin(layer)
        ? _errors[layer].SliceColumns(part.First, part.Count)
        : _errors[layer].SliceRows(ShiftRows(layer) + part.First, part.Count);

    [MethodImpl(Simd.Hot)]
    private void PadFeatures()
    {
        for (int row = 0; row < _inputs[0].Rows; row++)
        {
            Span<T> padding = _inputs[0].Row(row)[_features.Width..];
            padding.Clear();
            padding[0] = row < _shiftRows ? T.Zero : BiasInput;
        }

        if (_shiftRows > 0)
        {
            Conversions.Convert<double, T>(_problem.Inputs.Shift, _inputs[0].Row(0));
        }
    }

    // The last layer's outputs lie where their errors will replace them.
    [MethodImpl(Simd.Hot)]
    private void Forward(int layer, in PaddedMatrix<T> weights, Part part, Lookahead ahead)
    {
        if (_problem.IsThin(layer))
        {
            RowDots.Multiply(weights, Inputs(layer, part), Errors(layer, part), _cpu.Width, ahead);
            return;
        }

        bool isHidden = layer + 1 < _inputs.Length;
        bool hasShift = ShiftRows(layer) > 0;
        PaddedMatrix<T> outputs = isHidden ? Inputs(layer + 1, part) : Errors(layer, part);
        var product = new PaddedProduct<T>(_cpu.Width, ahead) { SkipsZeros = hasShift, Start = hasShift ? _shiftOutputs : default };
        product.Multiply(Inputs(layer, part), weights, outputs.SliceColumns(0, weights.Columns));
        if (isHidden)
        {
            HiddenUnits.Activate(_problem.Activation, outputs, BiasInput);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Backward(int layer, in PaddedMatrix<T> weights, Part part, Lookahead ahead)
    {
        PaddedMatrix<T> earlier = Errors(layer - 1, part);
        if (_problem.IsThin(layer))
        {
            var product = new PaddedProduct<T>(_cpu.Width, ahead) { TransposesLeft = true };
            product.Multiply(Errors(layer, part), weights.SliceColumns(0, earlier.Columns), earlier);
        }
        else
        {
            RowDots.Multiply(Errors(layer, part), weights.SliceRows(0, earlier.Columns), earlier, _cpu.Width, ahead);
        }

        HiddenUnits.ApplySlope(_problem.Activation, earlier, Inputs(layer, part));
    }

    /// <summary>Some places of the block.</summary>
    private readonly record struct Part(int First, int Count);
}

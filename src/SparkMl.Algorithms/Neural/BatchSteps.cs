using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A shard's own copy of the parameters and the rule's running sums, which it moves one batch at a time.</summary>
internal interface IBatchSteps : IDisposable
{
    /// <summary>Takes a step on some rows, and returns the loss that they had before it. The next step's are only a hint.</summary>
    double Take(ReadOnlyMemory<int> rows, ReadOnlyMemory<int> nextRows, UpdateStep step);

    /// <summary>The state after the last step, times the shard's share.</summary>
    PooledVector Finish(double share);
}

/// <summary>Steps that change every parameter of a network, in floats or doubles.</summary>
internal sealed class DenseSteps<T> : IBatchSteps, IWeightMover<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NetworkProblem _problem;
    private readonly UpdateRule _rule;
    private readonly SimdWidth _width;
    private readonly Backpropagation<T> _pass;

    // The weights, and then the rule's running sums.
    private readonly NetworkWeights<T>[] _state;
    private UpdateStep _step;
    private AdamStep _adam;

    public DenseSteps(NetworkProblem problem, NumericColumn features, Examples examples, UpdateRule rule, double[] state, Cpu cpu)
    {
        _problem = problem;
        _rule = rule;
        _width = cpu.Width;
        _state = new NetworkWeights<T>[1 + rule.SumsPerParameter()];
        for (int i = 0; i < _state.Length; i++)
        {
            _state[i] = NetworkWeights<T>.Of(problem, state.AsSpan(i * problem.ParameterCount, problem.ParameterCount));
        }

        _pass = new Backpropagation<T>(problem, _state[0], features, examples, cpu);
    }

    [MethodImpl(Simd.Hot)]
    public double Take(ReadOnlyMemory<int> rows, ReadOnlyMemory<int> nextRows, UpdateStep step)
    {
        _step = step;
        _adam = _rule == UpdateRule.Adam ? new AdamStep(step.Size, step.GradientScale, step.Number) : default;
        return _pass.Run(rows, nextRows, this);
    }

    [MethodImpl(Simd.Hot)]
    public void Move(int layer, int firstRow, in PaddedMatrix<T> gradient)
    {
        if (_rule == UpdateRule.Adam)
        {
            _adam.Apply(From(0, layer, firstRow), From(1, layer, firstRow), From(2, layer, firstRow), gradient.Values, _width);
            return;
        }

        for (int row = 0; row < gradient.Rows; row++)
        {
            MoveProximally(layer, firstRow + row, gradient.Row(row)[..gradient.Columns]);
        }
    }

    public PooledVector Finish(double share)
    {
        int count = _problem.ParameterCount;
        var state = PooledVector.Rent(_state.Length * count, out Span<T> values);
        for (int i = 0; i < _state.Length; i++)
        {
            _state[i].CopyTo(values.Slice(i * count, count));
        }

        VectorOps.Scale(values, T.CreateTruncating(share));
        return state;
    }

    public void Dispose()
    {
        _pass.Dispose();
        foreach (NetworkWeights<T> part in _state)
        {
            part.Dispose();
        }
    }

    [MethodImpl(Simd.Hot)]
    private Span<T> From(int part, int layer, int row) => _state[part][layer].Values[(row * _state[part][layer].Stride)..];

    [MethodImpl(Simd.Hot)]
    private void MoveProximally(int layer, int row, ReadOnlySpan<T> gradient)
    {
        (int first, int rowStep, int columnStep) = _state[0].Order(layer);
        Span<T> weights = From(0, layer, row);
        Span<T> squares = _rule == UpdateRule.Adagrad ? From(1, layer, row) : default;
        for (int i = 0; i < gradient.Length; i++)
        {
            int parameter = first + (row * rowStep) + (i * columnStep);
            UpdateRules.Proximal(weights, squares, i, double.CreateTruncating(gradient[i]), _problem.Penalty, parameter, _step);
        }
    }
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The steps of a linear model on sparse rows, at the cost of their values other than 0.</summary>
/// <remarks>
/// A batch has a gradient only at its rows' positions, and at those that are centred. Elsewhere nothing but the penalty acts, so a weight
/// can wait, and take all the steps that it has missed at once when it is next needed.
/// </remarks>
internal sealed class SparseSteps : IBatchSteps
{
    private readonly NetworkProblem _problem;
    private readonly Examples _examples;
    private readonly Cpu _cpu;
    private readonly NonZeros _entries;
    private readonly int _outputs;
    private readonly Rented<double> _state;

    // For each position, how many steps its weights will have had when the current batch is done.
    private readonly Rented<int> _stepsOf;

    // The current batch's positions. These alone have valid weights on raw values, and sums of raw values times errors.
    private readonly List<int> _touched = [];
    private readonly Rented<double> _rawWeights;
    private readonly Rented<double> _rawSums;

    private readonly double[] _rawBiases;
    private readonly double[] _errors;
    private readonly double[] _errorSums;
    private UpdateStep _step;
    private int _steps;

    public SparseSteps(NetworkProblem problem, NumericColumn features, Examples examples, double[] state, Cpu cpu)
    {
        _problem = problem;
        _examples = examples;
        _cpu = cpu;
        _entries = new NonZeros(features);
        _outputs = problem.Sizes[1];
        _state = new Rented<double>(state.Length);
        state.CopyTo(_state.Span);
        _stepsOf = new Rented<int>(features.Width);
        _stepsOf.Span.Clear();
        _rawWeights = new Rented<double>(features.Width * _outputs);
        _rawSums = new Rented<double>(features.Width * _outputs);
        _rawBiases = new double[_outputs];
        _errors = new double[_outputs];
        _errorSums = new double[_outputs];
    }

    [MethodImpl(Simd.Hot)]
    public double Take(ReadOnlyMemory<int> rows, ReadOnlyMemory<int> nextRows, UpdateStep step)
    {
        _cpu.Cancellation.ThrowIfCancellationRequested();
        _step = step;
        StartBatch();
        double loss = 0;
        foreach (int row in rows.Span)
        {
            loss += Add(row);
        }

        Update();
        _steps++;
        return loss;
    }

    [MethodImpl(Simd.Hot)]
    public PooledVector Finish(double share)
    {
        Span<double> state = _state.Span;
        Span<int> stepsOf = _stepsOf.Span;
        int parameters = _problem.ParameterCount;
        for (int position = 0; position < stepsOf.Length; position++)
        {
            CatchUp(state[..parameters], state[parameters..], position, _steps - stepsOf[position]);
        }

        VectorOps.Scale(state, share);
        return PooledVector.Of<double>(state);
    }

    public void Dispose()
    {
        _entries.Dispose();
        _state.Dispose();
        _stepsOf.Dispose();
        _rawWeights.Dispose();
        _rawSums.Dispose();
    }

    [MethodImpl(Simd.Hot)]
    private void StartBatch()
    {
        _touched.Clear();
        Array.Clear(_errorSums);
        Touch(_problem.Inputs.Centered);
        _state.Span[_problem.Biases(0)].CopyTo(_rawBiases);
        Span<double> rawWeights = _rawWeights.Span;
        foreach (int position in _problem.Inputs.Centered)
        {
            for (int output = 0; output < _outputs; output++)
            {
                _rawBiases[output] -= _problem.Inputs.Origin[position] * rawWeights[(position * _outputs) + output];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private double Add(int row)
    {
        _entries.MoveTo(row);
        SparseRow values = _entries.Row;
        Touch(values.Positions);
        SparseProduct.Multiply(values, new MatrixSpan<double>(_rawWeights.Span, _problem.Sizes[0], _outputs), _errors);
        VectorOps.Add<double>(_errors, _rawBiases);
        double loss = OutputLoss.Apply<double>(_problem, _errors, [_examples.Targets[row]], [_examples.Weights?[row] ?? 1]);
        SparseProduct.AddTransposed<double>(values, _errors, _rawSums.Span);
        VectorOps.Add<double>(_errorSums, _errors);
        return loss;
    }

    /// <summary>Makes positions part of the current batch.</summary>
    [MethodImpl(Simd.Hot)]
    private void Touch(ReadOnlySpan<int> positions)
    {
        Span<double> parameters = _state.Span[.._problem.ParameterCount];
        Span<double> squares = _state.Span[parameters.Length..];
        Span<double> rawWeights = _rawWeights.Span;
        Span<double> rawSums = _rawSums.Span;
        Span<int> stepsOf = _stepsOf.Span;
        double[] scale = _problem.Inputs.Scale;
        foreach (int position in positions)
        {
            if (stepsOf[position] > _steps)
            {
                continue;
            }

            CatchUp(parameters, squares, position, _steps - stepsOf[position]);
            stepsOf[position] = _steps + 1;
            _touched.Add(position);
            for (int i = position * _outputs; i < (position + 1) * _outputs; i++)
            {
                rawWeights[i] = parameters[i] * scale[position];
                rawSums[i] = 0;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void CatchUp(Span<double> parameters, Span<double> squares, int position, int missedSteps)
    {
        if (missedSteps == 0 || _problem.Penalty.IsNone)
        {
            return;
        }

        for (int i = position * _outputs; i < (position + 1) * _outputs; i++)
        {
            double size = squares.IsEmpty ? _step.Size : UpdateRules.AdaptedSize(_step.Size, squares[i]);
            parameters[i] = _problem.Penalty.Repeat(i, parameters[i], size, missedSteps);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Update()
    {
        Span<double> parameters = _state.Span[.._problem.ParameterCount];
        Span<double> squares = _state.Span[parameters.Length..];
        Span<double> rawSums = _rawSums.Span;
        double[] origin = _problem.Inputs.Origin;
        double[] scale = _problem.Inputs.Scale;
        foreach (int position in _touched)
        {
            for (int output = 0; output < _outputs; output++)
            {
                int i = (position * _outputs) + output;
                double sum = (rawSums[i] - (origin[position] * _errorSums[output])) * scale[position];
                UpdateRules.Proximal(parameters, squares, i, sum, _problem.Penalty, i, _step);
            }
        }

        for (int output = 0; output < _outputs && _problem.HasBiases; output++)
        {
            int i = parameters.Length - _outputs + output;
            UpdateRules.Proximal(parameters, squares, i, _errorSums[output], _problem.Penalty, i, _step);
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A value for each weight and bias of a network, laid out for its products.</summary>
/// <remarks>
/// A layer's biases are the weights of one more input, which is always 1. A layer has a row for each input, but a
/// <see cref="NetworkProblem.IsThin">thin</see> one has a row for each output. The padding starts as 0.
/// </remarks>
internal sealed class NetworkWeights<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NetworkProblem _problem;
    private readonly PaddedMatrix<T>[] _layers;

    /// <summary>Makes zeros.</summary>
    [MethodImpl(Simd.Hot)]
    public NetworkWeights(NetworkProblem problem)
    {
        _problem = problem;
        _layers = new PaddedMatrix<T>[problem.Layers];
        for (int layer = 0; layer < _layers.Length; layer++)
        {
            int inputs = problem.Sizes[layer] + 1;
            int outputs = problem.Sizes[layer + 1];
            _layers[layer] = problem.IsThin(layer) ? new(outputs, inputs) : new(inputs, outputs);
            _layers[layer].Values.Clear();
        }

        OfLoss = problem.HuberEpsilon is null ? [] : new T[1];
    }

    /// <summary>The values for the <see cref="NetworkProblem.LossParameters" />.</summary>
    public T[] OfLoss { get; }

    public ref readonly PaddedMatrix<T> this[int layer] => ref _layers[layer];

    /// <summary>Takes values in the order of the problem's parameters.</summary>
    [MethodImpl(Simd.Hot)]
    public static NetworkWeights<T> Of(NetworkProblem problem, ReadOnlySpan<double> parameters)
    {
        var weights = new NetworkWeights<T>(problem);
        for (int layer = 0; layer < problem.Layers; layer++)
        {
            PaddedMatrix<T> matrix = weights[layer];
            (int first, int rowStep, int columnStep) = weights.Order(layer);
            for (int row = 0; row < matrix.Rows; row++)
            {
                Span<T> values = matrix.Row(row)[..matrix.Columns];
                ReadOnlySpan<double> source = parameters[(first + (row * rowStep))..];
                if (columnStep == 1)
                {
                    Conversions.Convert(source[..values.Length], values);
                    continue;
                }

                for (int column = 0; column < values.Length; column++)
                {
                    values[column] = T.CreateTruncating(source[column * columnStep]);
                }
            }
        }

        Conversions.Convert<double, T>(parameters[problem.LossParameters], weights.OfLoss);
        return weights;
    }

    /// <summary>Where a layer's first value lies among the problem's parameters, and how far on the next row's and column's.</summary>
    [MethodImpl(Simd.Inline)]
    public (int First, int RowStep, int ColumnStep) Order(int layer)
    {
        int first = _problem.Weights(layer).Start.Value;
        int outputs = _problem.Sizes[layer + 1];
        return _problem.IsThin(layer) ? (first, 1, outputs) : (first, outputs, 1);
    }

    /// <summary>Writes the values in the order of the problem's parameters.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyTo(Span<T> parameters)
    {
        for (int layer = 0; layer < _layers.Length; layer++)
        {
            (int first, int rowStep, int columnStep) = Order(layer);
            for (int row = 0; row < _layers[layer].Rows; row++)
            {
                Span<T> values = _layers[layer].Row(row)[.._layers[layer].Columns];
                Span<T> target = parameters[(first + (row * rowStep))..];
                if (columnStep == 1)
                {
                    values.CopyTo(target);
                    continue;
                }

                for (int column = 0; column < values.Length; column++)
                {
                    target[column * columnStep] = values[column];
                }
            }
        }

        OfLoss.CopyTo(parameters[_problem.LossParameters]);
    }

    public void Dispose()
    {
        foreach (PaddedMatrix<T> layer in _layers)
        {
            layer.Dispose();
        }
    }
}

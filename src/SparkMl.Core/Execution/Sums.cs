using System.Buffers;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>The commonest result of a task: numbers that add up across partitions.</summary>
public sealed class Sums : ISaveable
{
    private Memory<double> _values;
    private double[]? _rented;

    /// <summary>Wraps the numbers.</summary>
    public Sums(double[] values) => _values = values;

    /// <summary>The numbers.</summary>
    public ReadOnlySpan<double> Values => _values.Span;

    /// <summary>The numbers, for the task that rented them to fill.</summary>
    internal Span<double> Unfilled => _values.Span;

    /// <summary>Adds the numbers to a running total of the same length.</summary>
    public void AddTo(Span<double> total) => VectorOps.Add(total, Values);

    // Sums of floats or of counts travel in half the bytes or less. The last is often a loss, which alone needs a double.
    void ISaveable.Save(StateWriter state) =>
        _ = _values.IsEmpty ? state : state.AddDense("values", NumericColumn.Of(_values[..^1])).Add("last", Values[^1]);

    internal static Sums Load(StateReader state)
    {
        if (!state.Has("last"))
        {
            return new Sums([]);
        }

        NumericColumn values = state.GetNumbers("values");
        Sums sums = Rent(values.RowCount + 1);
        values.Read(0, sums.Unfilled[..^1]);
        sums.Unfilled[^1] = state.GetDouble("last");
        return sums;
    }

    /// <summary>Uninitialised sums from a pool. Large results of many iterations would otherwise outweigh the data as garbage.</summary>
    internal static Sums Rent(int length)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(length);
        return new Sums([]) { _rented = rented, _values = rented.AsMemory(0, length) };
    }

    /// <summary>Gives rented memory back, once the receiver is done with it.</summary>
    internal void Release()
    {
        if (_rented is not null)
        {
            ArrayPool<double>.Shared.Return(_rented);
            (_rented, _values) = (null, default);
        }
    }
}

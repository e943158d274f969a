using System.Buffers;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>The commonest result of a task: numbers that add up across partitions.</summary>
public sealed class Sums : IMergeable<Sums>
{
    private Memory<double> _values;
    private double[]? _rented;

    /// <summary>Wraps the numbers. Merging leaves the array as it is.</summary>
    public Sums(double[] values) => _values = values;

    /// <summary>The numbers.</summary>
    public ReadOnlySpan<double> Values => _values.Span;

    /// <summary>The numbers, for the task that rented them to fill.</summary>
    public Span<double> Unfilled => _values.Span;

    /// <summary>Uninitialised sums from a pool. Large results of many iterations would otherwise outweigh the data as garbage.</summary>
    public static Sums Rent(int length)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(length);
        return new Sums([]) { _rented = rented, _values = rented.AsMemory(0, length) };
    }

    /// <summary>Adds the numbers to a running total of the same length.</summary>
    public void AddTo(Span<double> total) => VectorOps.Add(total, Values);

    /// <inheritdoc />
    public Sums Merge(Sums later)
    {
        Sums total = this;
        if (_rented is null)
        {
            // The task may have handed out an array that it keeps.
            total = Rent(Values.Length);
            Values.CopyTo(total.Unfilled);
        }

        later.AddTo(total.Unfilled);
        later.Release();
        return total;
    }

    /// <inheritdoc />
    public void Release()
    {
        if (_rented is not null)
        {
            ArrayPool<double>.Shared.Return(_rented);
            _rented = null;
            _values = default;
        }
    }

    void ISaveable.Save(StateWriter state) => state.Add("length", Values.Length).AddArray<double>("values", _values);

    internal static Sums Load(StateReader state)
    {
        Sums sums = Rent(state.GetInt32("length"));
        state.ReadArray("values", sums.Unfilled);
        return sums;
    }
}

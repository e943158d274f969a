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

    // Sums of floats or of counts travel in half the bytes. The last is often a loss, which alone needs a double.
    void ISaveable.Save(StateWriter state)
    {
        bool inFloats = Conversions.NarrowestStorage(Values[..Math.Max(0, Values.Length - 1)]) != Storage.Doubles;
        state.Add("length", Values.Length).Add("inFloats", inFloats).Add("last", Values is [.., double last] ? last : 0);
        _ = inFloats ? state.AddChunks("values", NumericColumn.Of(_values).Blocks<float>()) : state.AddArray<double>("values", _values);
    }

    internal static Sums Load(StateReader state)
    {
        Sums sums = Rent(state.GetInt32("length"));
        if (state.GetBoolean("inFloats"))
        {
            using var floats = new Rented<float>(sums.Values.Length);
            state.ReadArray("values", floats.Span);
            Conversions.Convert<float, double>(floats.Span, sums.Unfilled);
            sums.Unfilled[Math.Max(0, sums.Values.Length - 1)..].Fill(state.GetDouble("last"));
        }
        else
        {
            state.ReadArray("values", sums.Unfilled);
        }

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

using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>The values other than 0 in one row of a column at a time, however the column is stored.</summary>
[Experimental(Experiments.LowLevel)]
public sealed class NonZeros(NumericColumn vectors) : IDisposable
{
    private const int LeastWidth = 1024;
    private const int ZerosPerValue = 32;

    private readonly Rented<int> _positions = new(vectors.Width);
    private readonly Rented<double> _values = new(vectors.Width);
    private int _count;

    /// <summary>Where the current row's values stand, in ascending order.</summary>
    public ReadOnlySpan<int> Positions => _positions.Span[.._count];

    /// <summary>The current row's values other than 0.</summary>
    public ReadOnlySpan<double> Values => _values.Span[.._count];

    /// <summary>Whether a column is wide and nearly all zeros. It follows from the values alone.</summary>
    public static bool AreRareIn(NumericColumn vectors)
    {
        if (vectors.Width < LeastWidth)
        {
            return false;
        }

        using var entries = new NonZeros(vectors);
        long allowed = (long)vectors.RowCount * vectors.Width / ZerosPerValue;
        for (int row = 0; row < vectors.RowCount && allowed > 0; row++)
        {
            entries.MoveTo(row);
            allowed -= entries._count;
        }

        return allowed > 0;
    }

    /// <summary>The same rows, stored sparsely and without any stored zero.</summary>
    public static NumericColumn Compress(NumericColumn vectors)
    {
        using var entries = new NonZeros(vectors);
        var starts = new int[vectors.RowCount + 1];
        List<int> positions = [];
        List<double> values = [];
        for (int row = 0; row < vectors.RowCount; row++)
        {
            entries.MoveTo(row);
            positions.AddRange(entries.Positions);
            values.AddRange(entries.Values);
            starts[row + 1] = values.Count;
        }

        return NumericColumn.Sparse(vectors.Width, starts, [.. positions], [.. values]);
    }

    /// <summary>Makes a row the current one.</summary>
    public void MoveTo(int row)
    {
        NumericColumn holder = vectors is StackedColumn stacked ? stacked.Locate(ref row) : vectors;
        if (holder is SparseColumn sparse)
        {
            Keep(sparse.Values.AsSpan(sparse.Entries(row)), sparse.Positions.AsSpan(sparse.Entries(row)));
        }
        else
        {
            Keep(holder.View(row, 1, _values.Span), []);
        }
    }

    /// <summary>Gives its buffers back to their pool.</summary>
    public void Dispose()
    {
        _positions.Dispose();
        _values.Dispose();
    }

    // Without positions, the values are the whole row. They may lie in this buffer, since none is overwritten before it is read.
    [MethodImpl(Simd.Hot)]
    private void Keep(ReadOnlySpan<double> values, ReadOnlySpan<int> positions)
    {
        Span<double> keptValues = _values.Span;
        Span<int> keptPositions = _positions.Span;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != 0)
            {
                keptValues[count] = values[i];
                keptPositions[count] = positions.IsEmpty ? i : positions[i];
                count++;
            }
        }

        _count = count;
    }
}

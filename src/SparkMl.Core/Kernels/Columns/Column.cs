using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The values of one column in one partition. Immutable.</summary>
public abstract partial class Column
{
    private protected Column(int rowCount) => RowCount = rowCount;

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>About how much memory its values take.</summary>
    public abstract long Bytes { get; }

    /// <summary>Copies the given rows, in the given order.</summary>
    public abstract Column Take(ReadOnlySpan<int> rows);

    /// <summary>A run of rows, sharing this column's memory.</summary>
    public abstract Column Slice(int firstRow, int rowCount);

    /// <summary>Whether a row's value, or any value of its vector, is missing.</summary>
    public abstract bool IsMissing(int row);

    [MethodImpl(Simd.Hot)]
    private protected static T[] Gather<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> rows)
    {
        T[] taken = GC.AllocateUninitializedArray<T>(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            taken[i] = values[rows[i]];
        }

        return taken;
    }
}

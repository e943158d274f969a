using System.Runtime.CompilerServices;
using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>A run of one column's rows in DuckDB's memory, as checked spans.</summary>
internal readonly unsafe struct DuckVector(nint handle, int first, int count)
{
    private const int BitsPerWord = 64;

    public int Count => count;

    /// <summary>Which rows are null. It is valid until <see cref="SetNull" /> is called.</summary>
    public Nulls Nulls => new(Validity(), first);

    /// <summary>The items of one of its lists.</summary>
    public DuckVector ItemsOf(DuckDBListEntry list) =>
        new(Vectors.DuckDBListVectorGetChild(handle), checked((int)list.Offset), checked((int)list.Length));

    /// <summary>The values, in the layout of the vector's type. Those of nulls may be anything.</summary>
    public Span<T> Values<T>()
        where T : unmanaged => new((T*)Vectors.DuckDBVectorGetData(handle) + first, count);

    /// <summary>Overwrites what stands for its nulls, also among its own values, since a fetched chunk is a copy for us alone.</summary>
    [MethodImpl(Simd.Hot)]
    public void MarkNulls<T>(Span<T> values, T mark)
    {
        Nulls nulls = Nulls;
        if (!nulls.MayOccur)
        {
            return;
        }

        for (int row = 0; row < values.Length; row++)
        {
            if (nulls[row])
            {
                values[row] = mark;
            }
        }
    }

    public void SetNull(int row)
    {
        Vectors.DuckDBVectorEnsureValidityWritable(handle);
        (int word, int bit) = Math.DivRem(first + row, BitsPerWord);
        Validity()[word] &= ~(1UL << bit);
    }

    /// <summary>Copies valid UTF-8 into a row.</summary>
    public void SetText(int row, ReadOnlySpan<byte> utf8)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, count);
        fixed (byte* bytes = utf8)
        {
            Vectors.DuckDBUnsafeVectorAssignStringElementLength(handle, (ulong)(first + row), bytes, utf8.Length);
        }
    }

    /// <summary>Makes room for the items of all lists.</summary>
    public DuckVector StartItems(int itemCount) =>
        Vectors.DuckDBListVectorReserve(handle, (ulong)itemCount) == DuckDBState.Success
        && Vectors.DuckDBListVectorSetSize(handle, (ulong)itemCount) == DuckDBState.Success
            ? ItemsOf(new DuckDBListEntry(0, (ulong)itemCount))
            : throw new JobTooLargeException($"DuckDB has no room for lists of {Display.Count(itemCount, "item")}.");

    private Span<ulong> Validity()
    {
        ulong* words = Vectors.DuckDBVectorGetValidity(handle);
        return words is null ? [] : new Span<ulong>(words, (first + count + BitsPerWord - 1) / BitsPerWord);
    }
}

/// <summary>Which rows of a vector are null.</summary>
/// <param name="validity">A bit that is set for each row with a value, or nothing if all have one.</param>
/// <param name="first">The bit of row 0.</param>
internal readonly ref struct Nulls(ReadOnlySpan<ulong> validity, int first)
{
    private readonly ReadOnlySpan<ulong> _validity = validity;

    /// <summary>False if no row is null.</summary>
    public bool MayOccur => !_validity.IsEmpty && _validity[(first >> 6)..].ContainsAnyExcept(ulong.MaxValue);

    public bool this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => !_validity.IsEmpty && ((_validity[(first + row) >> 6] >> (first + row)) & 1) == 0;
    }
}

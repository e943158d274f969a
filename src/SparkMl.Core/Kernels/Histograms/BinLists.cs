using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A list of bins for each row, with their features; or for each feature, with their rows. Those owners ascend.</summary>
internal sealed class BinLists
{
    private readonly int[] _starts;
    private readonly int[] _owners;
    private readonly byte[] _bins;

    private BinLists(int lists, int bins)
    {
        _starts = new int[lists + 1];
        _owners = GC.AllocateUninitializedArray<int>(bins);
        _bins = GC.AllocateUninitializedArray<byte>(bins);
    }

    public int Count => _starts.Length - 1;

    /// <summary>The bins in all lists.</summary>
    public int Total => _bins.Length;

    /// <summary>Lists each row of a column that holds what <see cref="SparseBins.Encode" /> gives.</summary>
    [MethodImpl(Simd.Hot)]
    public static BinLists OfRows(NumericColumn codes, byte[] commonest)
    {
        var lists = new BinLists(codes.RowCount, NumericColumn.CheckedSize(codes.CountNonZeros(), 1));
        using var entries = new NonZeros(codes);
        int next = 0;
        for (int row = 0; row < codes.RowCount; row++)
        {
            entries.MoveTo(row);
            SparseRow listed = entries.Row;
            for (int i = 0; i < listed.Count; i++, next++)
            {
                lists._owners[next] = listed.Positions[i];
                lists._bins[next] = (byte)((int)listed.Values[i] ^ commonest[listed.Positions[i]]);
            }

            lists._starts[row + 1] = next;
        }

        return lists;
    }

    [MethodImpl(Simd.Inline)]
    public int LengthOf(int list) => _starts[list + 1] - _starts[list];

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> OwnersOf(int list) => new(_owners, _starts[list], LengthOf(list));

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<byte> BinsOf(int list) => new(_bins, _starts[list], LengthOf(list));

    /// <summary>The same bins with a list for each owner.</summary>
    [MethodImpl(Simd.Hot)]
    public BinLists Transpose(int ownerCount)
    {
        var transposed = new BinLists(ownerCount, _bins.Length);
        int[] cursors = transposed._starts;
        foreach (int owner in _owners)
        {
            cursors[owner]++;
        }

        for (int i = 1; i < cursors.Length; i++)
        {
            cursors[i] += cursors[i - 1];
        }

        // Each list is filled from its end, which leaves its cursor at its start.
        for (int list = Count - 1; list >= 0; list--)
        {
            for (int i = _starts[list]; i < _starts[list + 1]; i++)
            {
                int at = --cursors[_owners[i]];
                transposed._owners[at] = list;
                transposed._bins[at] = _bins[i];
            }
        }

        return transposed;
    }
}

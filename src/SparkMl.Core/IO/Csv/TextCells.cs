using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>The text of one column of a chunk, as a code per row. A short cell that recurs is known by its bytes, undecoded.</summary>
/// <param name="rowCount">The rows, of which a chunk has fewer than there are codes; or 0 if nothing is to be stored.</param>
internal sealed class TextCells(int rowCount)
{
    private const int MostPooledStrings = 4096;
    private const int StringOverhead = 24;
    private const int FewestSlots = 64;
    private const int MostSlots = 4096;
    private const int Growth = 8;
    private const int SlotsPerCell = 4;

    private readonly ushort[] _codes = new ushort[rowCount];

    // What each code stands for, and how that was written. Code 0 is an empty cell.
    private readonly List<string?> _values = [null];
    private readonly List<string?> _written = [null];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _pool =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    private Vector256<byte>[] _slotCells = new Vector256<byte>[FewestSlots];
    private ushort[] _slotCodes = new ushort[FewestSlots];
    private int _filledSlots;
    private bool _isRespelled;
    private long _stringBytes;

    /// <summary>Sets a row to a cell and its value, which must be the same wherever that cell occurs.</summary>
    /// <param name="row">The row.</param>
    /// <param name="cell">The cell's content.</param>
    /// <param name="value">The same span, another text, or an empty one for a missing value.</param>
    [MethodImpl(Simd.Hot)]
    public void Set(int row, ReadOnlySpan<char> cell, ReadOnlySpan<char> value)
    {
        if (rowCount == 0 || cell.IsEmpty)
        {
            return;
        }

        if (!_pool.TryGetValue(cell, out int code))
        {
            code = _values.Count;
            string written = cell.ToString();
            _written.Add(written);
            _values.Add(value == cell ? written : value.IsEmpty ? null : value.ToString());
            _isRespelled |= value != cell;
            _stringBytes += StringOverhead + (2L * cell.Length);
            if (code <= MostPooledStrings)
            {
                _pool.Dictionary.Add(written, code);
            }
        }

        _codes[row] = checked((ushort)code);
    }

    /// <summary>Takes cells for as long as they have been learnt, and returns how many those are.</summary>
    [MethodImpl(Simd.Hot)]
    public int TakeKnown(CellRun cells)
    {
        Span<ushort> codes = rowCount > 0 ? _codes.AsSpan(cells.FirstRow) : [];
        int i = 0;
        for (; i < cells.Count && TryMakeKey(cells, i, out Vector256<byte> key) && TryFind(key, out int slot); i++)
        {
            if ((uint)i < (uint)codes.Length)
            {
                codes[i] = _slotCodes[slot];
            }
        }

        return i;
    }

    /// <summary>Notes the bytes of a cell whose row has just been set.</summary>
    [MethodImpl(Simd.Hot)]
    public void Learn(CellRun cells, int cell)
    {
        bool isFull = SlotsPerCell * _filledSlots == _slotCells.Length;
        if ((isFull && _slotCells.Length == MostSlots) || !TryMakeKey(cells, cell, out Vector256<byte> key))
        {
            return;
        }

        if (isFull)
        {
            // What was known is learnt again as it recurs.
            _slotCells = new Vector256<byte>[Growth * _slotCells.Length];
            _slotCodes = new ushort[_slotCells.Length];
            _filledSlots = 0;
        }

        if (!TryFind(key, out int slot))
        {
            _slotCells[slot] = key;
            _slotCodes[slot] = rowCount > 0 ? _codes[cells.FirstRow + cell] : default;
            _filledSlots++;
        }
    }

    /// <summary>The column, and roughly the memory that it takes.</summary>
    public (Column Column, long Bytes) Build()
    {
        TextColumn? written = _isRespelled ? new TextColumn([.. _written], _codes) : null;
        var column = new TextColumn([.. _values], _codes) { Written = written };
        return (column, ((_isRespelled ? 16L : 8L) * rowCount) + _stringBytes);
    }

    // No cell starts with a line end, so two cells have two keys, and none has the zeros of a free slot.
    [MethodImpl(Simd.Inline)]
    private static bool TryMakeKey(CellRun cells, int cell, out Vector256<byte> key)
    {
        (int start, int end) = cells[cell];
        if (end - start > ShortText.Longest || !ShortText.TryEndAt(cells.Text, end, out ShortText piece))
        {
            key = default;
            return false;
        }

        key = piece.Last(end - start, filler: Lines.Feed);
        return true;
    }

    /// <summary>Finds the slot of a key, or else the free one where it belongs.</summary>
    [MethodImpl(Simd.Inline)]
    private bool TryFind(Vector256<byte> key, out int slot)
    {
        Vector256<byte>[] slots = _slotCells;
        Vector128<ulong> halves = (key.GetLower().AsUInt64() << 1) + key.GetUpper().AsUInt64();
        slot = (int)BitOperations.Crc32C(BitOperations.Crc32C(0, halves.ToScalar()), halves.GetElement(1)) & (slots.Length - 1);
        while (slots[slot] != key)
        {
            if (slots[slot] == Vector256<byte>.Zero)
            {
                return false;
            }

            slot = (slot + 1) & (slots.Length - 1);
        }

        return true;
    }
}

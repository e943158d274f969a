using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.IO;

/// <summary>The numbers of one column of a chunk, with their spellings. Rows come in order.</summary>
/// <param name="room">A byte per row, or no array if nothing is to be stored.</param>
internal sealed class NumberCells(ArraySegment<byte> room)
{
    private readonly int _rowCount = room.Count;
    private readonly CompactBuilder _values = new(room);
    private SpellingsBuilder? _spellings;

    /// <summary>Whether its values lie in the room that it was given.</summary>
    public bool HoldsBytes => _values.HoldsBytes;

    public SpellingsBuilder Spellings => _spellings ??= new SpellingsBuilder(_rowCount);

    /// <summary>Takes cells for as long as they are whole numbers up to 255, and returns how many those are.</summary>
    [MethodImpl(Simd.Hot)]
    public int TakeBytes(CellRun cells)
    {
        ReadOnlySpan<byte> text = cells.Text;
        Span<byte> values = _values.FreeBytes;
        int i = 0;
        for (; i < cells.Count && TryReadByte(text, cells[i], out byte value); i++)
        {
            if ((uint)i < (uint)values.Length)
            {
                values[i] = value;
            }
        }

        _values.Advance(Math.Min(i, values.Length));
        return i;
    }

    /// <summary>Takes numbers for as long as the bits of their styles are known, and returns how many those are.</summary>
    [MethodImpl(Simd.Hot)]
    public int Take(int row, ReadOnlySpan<double> values, ReadOnlySpan<long> styles)
    {
        int count = styles.IndexOf(0) is >= 0 and int unread ? unread : styles.Length;
        if (_rowCount == 0 || count == 0)
        {
            return count;
        }

        count = Spellings.AddStyles(row, styles[..count]);
        _values.Add(values[..count]);
        return count;
    }

    [MethodImpl(Simd.Inline)]
    public void Add(double value)
    {
        if (_rowCount > 0)
        {
            _values.Add(value);
        }
    }

    /// <summary>The column, and roughly the memory that it takes beyond the room it was given.</summary>
    /// <param name="leavesRoom">Whether bytes are copied out of that room, so that it can be collected.</param>
    public (Column Column, long Bytes) Build(bool leavesRoom)
    {
        NumericColumn numbers = HoldsBytes && leavesRoom ? NumericColumn.Of(room.ToArray()) : _values.Build();
        Column column = _spellings?.Build(numbers) ?? numbers;
        return (column, HoldsBytes && !leavesRoom ? column.Bytes - numbers.Bytes : column.Bytes);
    }

    /// <summary>Reads a whole number up to 255 without leading zeros. False for anything else, and at the very start of the text.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool TryReadByte(ReadOnlySpan<byte> text, (int Start, int End) cell, out byte number)
    {
        number = 0;
        int length = cell.End - cell.Start;
        if ((uint)(length - 1) > 2 || cell.End < sizeof(uint))
        {
            return false;
        }

        // The last four bytes are read at once, so that the length decides no branch.
        uint bytes = MemoryMarshal.Read<uint>(text.Slice(cell.End - sizeof(uint), sizeof(uint)));
        uint digits = (bytes ^ 0x30303030) & (~0u << (-8 * length));
        uint pairs = ((digits * ((10 << 8) + 1)) >> 8) & 0x00FF00FF;
        uint value = (pairs * ((100u << 16) + 1)) >> 16;
        uint least = (byte)(((100u << 24) | (10u << 16)) >> (8 * length));
        number = (byte)value;
        return (((digits + 0x76767676) | digits) & 0x80808080) == 0 && value <= byte.MaxValue && value >= least;
    }
}

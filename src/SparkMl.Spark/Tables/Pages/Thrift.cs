using System.Runtime.CompilerServices;

namespace SparkMl.Spark;

/// <summary>Finds the fields of structures in Thrift's compact protocol, in which a footer and the headers of pages are written.</summary>
internal ref struct Thrift(ReadOnlySpan<byte> bytes, long position)
{
    public const long Absent = long.MinValue;

    private const int Deepest = 16;
    private const int LongList = 15;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    private enum Kind
    {
        Stop,
        True,
        False,
        Byte,
        Short,
        Int,
        Long,
        Double,
        Binary,
        List,
        Set,
        Map,
        Structure,
    }

    public int Position { get; private set; } = position is >= 0 and <= int.MaxValue ? (int)position : throw Malformed();

    /// <summary>Passes over a structure, and notes its first fields by number: integers and flags, and where any other starts.</summary>
    public void ReadFields(scoped Span<long> fields) => ReadFields(fields, depth: 0);

    /// <summary>Enters a list of structures, and tells how many follow.</summary>
    public int ReadListLength() => ReadListLength(out _);

    /// <summary>Reads seven bits from each byte, for as long as its eighth is set.</summary>
    [MethodImpl(Simd.Inline)]
    public long ReadUnsigned()
    {
        long value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = ReadByte();
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw Malformed();
    }

    private static InvalidDataException Malformed() => new("A header is malformed.");

    [MethodImpl(Simd.Hot)]
    private void ReadFields(scoped Span<long> fields, int depth)
    {
        fields.Fill(Absent);
        long number = 0;
        for (int head = ReadByte(); head != (int)Kind.Stop; head = ReadByte())
        {
            number = head >> 4 == 0 ? ReadSigned() : number + (head >> 4);
            var kind = (Kind)(head & 0xF);
            long value = kind is Kind.True or Kind.False ? (kind == Kind.True ? 1 : 0) : ReadValue(kind, depth + 1);
            if ((ulong)number < (ulong)fields.Length)
            {
                fields[(int)number] = value;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private long ReadValue(Kind kind, int depth)
    {
        int start = Position;
        switch (kind)
        {
            case Kind.True or Kind.False or Kind.Byte:
                return ReadByte();
            case Kind.Short or Kind.Int or Kind.Long:
                return ReadSigned();
            case Kind.Double or Kind.Binary:
                long length = kind == Kind.Double ? sizeof(double) : ReadUnsigned();
                Position += length >= 0 && length <= _bytes.Length - Position ? (int)length : throw Malformed();
                return start;
            case Kind.List or Kind.Set when depth < Deepest:
                for (int left = ReadListLength(out Kind item); left > 0; left--)
                {
                    ReadValue(item, depth + 1);
                }

                return start;
            case Kind.Structure when depth < Deepest:
                ReadFields([], depth);
                return start;
            default:
                throw Malformed();
        }
    }

    private int ReadListLength(out Kind item)
    {
        int head = ReadByte();
        item = (Kind)(head & 0xF);
        long length = head >> 4 == LongList ? ReadUnsigned() : head >> 4;
        return length >= 0 && length <= _bytes.Length - Position ? (int)length : throw Malformed();
    }

    [MethodImpl(Simd.Inline)]
    private long ReadSigned()
    {
        long folded = ReadUnsigned();
        return (folded >>> 1) ^ -(folded & 1);
    }

    [MethodImpl(Simd.Inline)]
    private byte ReadByte()
    {
        byte next = Position < _bytes.Length ? _bytes[Position] : throw Malformed();
        Position++;
        return next;
    }
}

using System.Buffers.Binary;
using K4os.Compression.LZ4;

namespace SparkMl.Spark;

/// <summary>Unpacks a column chunk in Spark's <c>lz4</c>, whose blocks have Hadoop's framing, which Parquet.Net does not know.</summary>
internal sealed class HadoopLz4(byte[] chunk)
{
    private const int BestRatio = 256;
    private const int MaxDepth = 8;

    // The numbers of Thrift fields in a page header. That of an inner field follows its parent's.
    private const int PlainSize = 2;
    private const int PackedSize = 3;
    private const int DefinitionBytes = 805;
    private const int RepetitionBytes = 806;
    private const int IsPacked = 807;

    private readonly Dictionary<long, long> _fields = [];
    private int _at;

    /// <summary>The same pages without compression.</summary>
    public byte[] Unpack()
    {
        using var plain = new MemoryStream();
        while (_at < chunk.Length)
        {
            _fields.Clear();
            int start = _at;
            int sizeStart = 0;
            int sizeEnd = 0;
            long field = 0;
            while (ReadField(0, ref field, 0))
            {
                if (field == PlainSize)
                {
                    // The packed size follows, after the byte that introduces it.
                    sizeStart = _at + 1;
                    sizeEnd = 0;
                }
                else if (field == PackedSize)
                {
                    sizeEnd = _at;
                }
            }

            // The header stays as it is, but for the packed size, which becomes the plain one.
            plain.Write(chunk.AsSpan(start..sizeStart));
            new BinaryWriter(plain).Write7BitEncodedInt64(2 * _fields[PlainSize]);
            plain.Write(chunk.AsSpan(sizeEnd.._at));
            plain.Write(UnpackPage(chunk.AsSpan(_at, (int)_fields[PackedSize])));
            _at += (int)_fields[PackedSize];
        }

        return plain.ToArray();
    }

    private static bool TryUnframe(ReadOnlySpan<byte> packed, Span<byte> plain)
    {
        for (int blockLeft = 0; !plain.IsEmpty;)
        {
            int header = blockLeft == 0 ? 8 : 4;
            if (packed.Length < header || BinaryPrimitives.ReadUInt32BigEndian(packed[(header - 4)..]) > packed.Length - header)
            {
                return false;
            }

            blockLeft = blockLeft == 0 ? BinaryPrimitives.ReadInt32BigEndian(packed) : blockLeft;
            int length = BinaryPrimitives.ReadInt32BigEndian(packed[(header - 4)..]);
            int written = LZ4Codec.Decode(packed.Slice(header, length), plain);
            if (written <= 0 || written > blockLeft)
            {
                return false;
            }

            blockLeft -= written;
            packed = packed[(header + length)..];
            plain = plain[written..];
        }

        return true;
    }

    private byte[] UnpackPage(ReadOnlySpan<byte> packed)
    {
        // A page of version 2 keeps its levels, or all of itself, unpacked.
        int kept = _fields.GetValueOrDefault(IsPacked, 1) == 0
            ? packed.Length
            : (int)(_fields.GetValueOrDefault(DefinitionBytes) + _fields.GetValueOrDefault(RepetitionBytes));
        var page = new byte[_fields[PlainSize] <= (long)BestRatio * packed.Length ? _fields[PlainSize] : throw Damaged()];
        packed[..kept].CopyTo(page);

        // Some older writers use the same codec without the framing.
        return TryUnframe(packed[kept..], page.AsSpan(kept)) || LZ4Codec.Decode(packed[kept..], page.AsSpan(kept)) == page.Length - kept
            ? page
            : throw Damaged();
    }

    // Reads one field of Thrift's compact protocol. False at the end of its structure.
    private bool ReadField(long parent, ref long field, int depth)
    {
        byte introduction = ReadByte();
        int step = introduction >> 4;
        int type = introduction & 15;
        if (type == 0)
        {
            return false;
        }

        field = step > 0 ? field + step : ReadWhole();
        long key = (100 * parent) + field;
        switch (type)
        {
            case 1 or 2:
                _fields[key] = 2 - type;
                break;
            case 4 or 5 or 6:
                _fields[key] = ReadWhole();
                break;
            case 8:
                int length = int.CreateChecked(ReadUnsigned());
                _at = checked(_at + length);
                break;
            case 12 when depth < MaxDepth:
                for (long inner = 0; ReadField(key, ref inner, depth + 1);)
                {
                }

                break;
            default:
                throw Damaged();
        }

        return true;
    }

    // The lowest bit is the sign.
    private long ReadWhole()
    {
        ulong bits = ReadUnsigned();
        return bits % 2 == 0 ? (long)(bits / 2) : ~(long)(bits / 2);
    }

    private ulong ReadUnsigned()
    {
        ulong value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = ReadByte();
            value |= (ulong)(next & 127) << shift;
            if (next < 128)
            {
                return value;
            }
        }
    }

    private byte ReadByte() => chunk[_at++];

    private static InvalidDataException Damaged() => new("An LZ4 page cannot be unpacked.");
}

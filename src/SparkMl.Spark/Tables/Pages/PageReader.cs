using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using ParquetSharp;

namespace SparkMl.Spark;

/// <summary>An unpacked page, which lasts until the next is read. Its array has <see cref="RunReader.Slack" /> bytes to spare.</summary>
/// <param name="Count">Its entries if it is a dictionary, and else its places, with or without a value.</param>
/// <param name="IsDictionary">Whether it is the dictionary.</param>
/// <param name="IsCoded">Whether its values are positions in the dictionary.</param>
/// <param name="Repetitions">The levels that tell where rows start.</param>
/// <param name="Definitions">The levels that tell which places have a value.</param>
/// <param name="Values">The values.</param>
internal sealed record Page(
    int Count, bool IsDictionary, bool IsCoded, ArraySegment<byte> Repetitions, ArraySegment<byte> Definitions, ArraySegment<byte> Values);

/// <summary>Goes through the pages of one chunk after another. Anything unexpected is an <see cref="InvalidDataException" />.</summary>
internal sealed class PageReader(InputFile file, CancellationToken cancellation) : IDisposable
{
    private const int LongestHeader = 1 << 14;
    private const int LeastRead = 1 << 17;
    private const int LargestPage = 1 << 26;

    // The numbers of fields and of constants in parquet.thrift.
    private const int UnpackedSize = 2;
    private const int PackedSize = 3;
    private const int Checksum = 4;
    private const int FirstVersionHeader = 5;
    private const int DictionaryHeader = 7;
    private const int SecondVersionHeader = 8;
    private const int Plain = 0;
    private const int PlainDictionary = 2;
    private const int Runs = 3;
    private const int RunsDictionary = 8;

    private readonly PageCodecs _codecs = new();
    private Stream? _stream;
    private byte[] _window = [];
    private byte[] _page = [];
    private long _windowStart;
    private long _windowEnd;
    private long _position;
    private long _end;
    private Compression _codec;

    public static InvalidDataException Unexpected() => new("A page is damaged or unusual.");

    public void MoveTo(ColumnChunk chunk)
    {
        long start = chunk.Start!.Value;
        _position = start >= 0 && chunk.StoredBytes >= 0 && chunk.StoredBytes <= file.StoredLength - start ? start : throw Unexpected();
        _end = start + chunk.StoredBytes;
        _codec = chunk.Codec;
    }

    public Page Next(LeafShape leaf)
    {
        cancellation.ThrowIfCancellationRequested();
        Span<long> header = stackalloc long[SecondVersionHeader + 1];
        Span<long> details = stackalloc long[SecondVersionHeader];
        ReadOnlySpan<byte> head = Fetch((int)Math.Min(LongestHeader, _end - _position));
        var fields = new Thrift(head, 0);
        fields.ReadFields(header);
        int sort = header[1] switch { 0 => FirstVersionHeader, 2 => DictionaryHeader, 3 => SecondVersionHeader, _ => throw Unexpected() };
        new Thrift(head, header[sort]).ReadFields(details);
        _position += fields.Position;

        ReadOnlySpan<byte> packed = Fetch(Checked(header[PackedSize], Math.Min(LargestPage, _end - _position)));
        _position += packed.Length;
        if (header[Checksum] != Thrift.Absent && Crc32.HashToUInt32(packed) != (uint)header[Checksum])
        {
            throw Unexpected();
        }

        int size = Checked(header[UnpackedSize], LargestPage);
        Reserve(ref _page, size + RunReader.Slack);
        var page = new ArraySegment<byte>(_page, 0, size);
        if (sort == SecondVersionHeader)
        {
            return UnpackSecondVersion(details, packed, page);
        }

        Unpack(_codec, packed, page);
        int count = Checked(details[1], int.MaxValue);
        if (sort == DictionaryHeader)
        {
            return details[2] is Plain or PlainDictionary ? new Page(count, true, false, default, default, page) : throw Unexpected();
        }

        ArraySegment<byte> repetitions = leaf.MostRepetitions > 0 ? TakeLevels(ref page, encoding: details[4]) : default;
        ArraySegment<byte> definitions = leaf.PresentLevel > 0 ? TakeLevels(ref page, encoding: details[3]) : default;
        return new Page(count, false, IsCoded(encoding: details[2]), repetitions, definitions, page);
    }

    public void Dispose()
    {
        _stream?.Dispose();
        _codecs.Dispose();
        ArrayPool<byte>.Shared.Return(_window);
        ArrayPool<byte>.Shared.Return(_page);
        _window = [];
        _page = [];
    }

    private static int Checked(long number, long most) => number >= 0 && number <= most ? (int)number : throw Unexpected();

    private static bool IsCoded(long encoding) => encoding switch
    {
        Plain => false,
        PlainDictionary or RunsDictionary => true,
        _ => throw Unexpected(),
    };

    private static ArraySegment<byte> TakeLevels(ref ArraySegment<byte> page, long encoding)
    {
        if (encoding != Runs || !BinaryPrimitives.TryReadInt32LittleEndian(page, out int length))
        {
            throw Unexpected();
        }

        ArraySegment<byte> levels = page.Slice(sizeof(int), Checked(length, page.Count - sizeof(int)));
        page = page.Slice(sizeof(int) + length);
        return levels;
    }

    private static void Reserve(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            byte[] larger = ArrayPool<byte>.Shared.Rent(length);
            ArrayPool<byte>.Shared.Return(buffer);
            buffer = larger;
        }
    }

    // Its levels are never compressed, and its header tells their lengths.
    private Page UnpackSecondVersion(ReadOnlySpan<long> details, ReadOnlySpan<byte> packed, ArraySegment<byte> page)
    {
        int room = Math.Min(packed.Length, page.Count);
        int repetitions = Checked(details[6], room);
        int definitions = Checked(details[5], room - repetitions);
        int levels = repetitions + definitions;
        bool isPacked = details[7] != 0 && levels < page.Count;
        packed[..levels].CopyTo(page);
        Unpack(isPacked ? _codec : Compression.Uncompressed, packed[levels..], page[levels..]);
        int count = Checked(details[1], int.MaxValue);
        return new Page(count, false, IsCoded(encoding: details[4]), page[..repetitions], page[repetitions..levels], page[levels..]);
    }

    private void Unpack(Compression codec, ReadOnlySpan<byte> packed, Span<byte> page)
    {
        if (!page.IsEmpty && !_codecs.TryUnpack(codec, packed, page))
        {
            throw Unexpected();
        }
    }

    /// <summary>The next bytes of the chunk. The header that follows them is read along.</summary>
    private ReadOnlySpan<byte> Fetch(int length)
    {
        if (_position < _windowStart || _position + length > _windowEnd)
        {
            int wanted = (int)Math.Min(Math.Max(LeastRead, length + LongestHeader), _end - _position);
            _stream ??= ChecksummedStream.Open(file);
            _stream.Position = _position;
            Reserve(ref _window, wanted);
            _windowStart = _position;
            _windowEnd = _position + _stream.ReadAtLeast(_window.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
        }

        return _position + length <= _windowEnd ? _window.AsSpan((int)(_position - _windowStart), length) : throw Unexpected();
    }
}

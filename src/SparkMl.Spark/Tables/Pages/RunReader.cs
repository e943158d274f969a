using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Spark;

/// <summary>Reads levels or positions in a dictionary, in runs of one repeated number, or of groups of eight packed ones.</summary>
internal sealed class RunReader
{
    /// <summary>How many bytes the array must have beyond the runs, which are loaded with them but not used.</summary>
    public const int Slack = 64;

    private const int Group = 8;
    private const int WordBits = 32;

    // A number and the bits before it in its first byte must fit one word.
    private const int Widest = WordBits - (Group - 1);

    private readonly byte[] _bytes;
    private readonly int _end;
    private readonly int _width;
    private readonly Vector128<byte> _lowBytes;
    private readonly Vector128<byte> _highBytes;
    private readonly Vector256<uint> _factors;
    private int _position;
    private int _left;
    private int? _repeated;
    private long _bit;

    /// <param name="runs">The runs.</param>
    /// <param name="width">The bits of each number.</param>
    [MethodImpl(Simd.Hot)]
    public RunReader(ArraySegment<byte> runs, int width)
    {
        _bytes = runs.Array ?? [];
        _position = runs.Offset;
        _end = runs.Offset + runs.Count;
        _width = width <= Widest ? width : throw PageReader.Unexpected();

        // Each lane takes the four bytes in which its number starts, and a product moves that number up to their eighth bit.
        Vector256<uint> bits = Vector256<uint>.Indices * (uint)width;
        Vector256<uint> words = ((bits >>> 3) * 0x01010101u) + Vector256.Create(0x03020100u);
        _lowBytes = words.GetLower().AsByte();
        _highBytes = words.GetUpper().AsByte() - Vector128.Create((byte)(width / 2));
        _factors = Vector256.Shuffle(Vector256.Create(128u, 64, 32, 16, 8, 4, 2, 1), bits & Vector256.Create(7u));
    }

    /// <summary>Passes over so many numbers if they are one run of a given one.</summary>
    [MethodImpl(Simd.Inline)]
    public bool TrySkip(int number, int count)
    {
        if (_left == 0)
        {
            StartRun();
        }

        bool areAlike = _repeated == number && _left >= count;
        _left -= areAlike ? count : 0;
        return areAlike;
    }

    /// <summary>Reads the next numbers, of which none may exceed a highest.</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(Span<int> numbers, int highest)
    {
        for (Span<int> rest = numbers; !rest.IsEmpty;)
        {
            if (_left == 0)
            {
                StartRun();
            }

            Span<int> run = rest[..Math.Min(_left, rest.Length)];
            if (_repeated is { } number)
            {
                Repeat(number, run);
            }
            else
            {
                Unpack(run);
            }

            _left -= run.Length;
            rest = rest[run.Length..];
        }

        if (highest < (1 << _width) - 1 && numbers.ContainsAnyInRange(highest + 1, int.MaxValue))
        {
            throw PageReader.Unexpected();
        }
    }

    /// <summary>Reads the next numbers as positions in a dictionary. A repeated one is looked up once.</summary>
    /// <param name="dictionary">The entries.</param>
    /// <param name="values">Gets an entry for each number.</param>
    /// <param name="room">Room for as many numbers.</param>
    [MethodImpl(Simd.Hot)]
    public void LookUp<T>(ReadOnlySpan<T> dictionary, Span<T> values, Span<int> room)
        where T : unmanaged
    {
        while (!values.IsEmpty)
        {
            if (_left == 0)
            {
                StartRun();
            }

            Span<T> run = values[..Math.Min(_left, values.Length)];
            if (_repeated is { } position)
            {
                Repeat(EntryAt(dictionary, position), run);
            }
            else
            {
                Unpack(room[..run.Length]);
                LookUpEach(dictionary, room[..run.Length], run);
            }

            _left -= run.Length;
            values = values[run.Length..];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void LookUpEach<T>(ReadOnlySpan<T> dictionary, ReadOnlySpan<int> positions, Span<T> values)
    {
        const int Step = 8;
        for (; positions.Length >= Step && values.Length >= Step; positions = positions[Step..], values = values[Step..])
        {
            values[0] = EntryAt(dictionary, positions[0]);
            values[1] = EntryAt(dictionary, positions[1]);
            values[2] = EntryAt(dictionary, positions[2]);
            values[3] = EntryAt(dictionary, positions[3]);
            values[4] = EntryAt(dictionary, positions[4]);
            values[5] = EntryAt(dictionary, positions[5]);
            values[6] = EntryAt(dictionary, positions[6]);
            values[7] = EntryAt(dictionary, positions[7]);
        }

        for (int i = 0; i < positions.Length; i++)
        {
            values[i] = EntryAt(dictionary, positions[i]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T EntryAt<T>(ReadOnlySpan<T> dictionary, int position) =>
        (uint)position < (uint)dictionary.Length ? dictionary[position] : throw PageReader.Unexpected();

    // Runs are often too short to be worth a call.
    [MethodImpl(Simd.Inline)]
    private static void Repeat<T>(T number, Span<T> run)
        where T : unmanaged
    {
        if (run.Length < Vector256<T>.Count)
        {
            for (int i = 0; i < run.Length; i++)
            {
                run[i] = number;
            }

            return;
        }

        var repeated = Vector256.Create(number);
        foreach (ref Vector256<T> group in MemoryMarshal.Cast<T, Vector256<T>>(run))
        {
            group = repeated;
        }

        repeated.CopyTo(run[^Vector256<T>.Count..]);
    }

    [MethodImpl(Simd.Hot)]
    private void StartRun()
    {
        var head = new Thrift(_bytes.AsSpan(0, _end), _position);
        long code = head.ReadUnsigned();
        long count = code >>> 1;
        _position = head.Position;
        if (count is 0 or > int.MaxValue / Group)
        {
            throw PageReader.Unexpected();
        }

        if ((code & 1) == 0)
        {
            // The number takes whole bytes, whose other bits must be zeros.
            int length = (_width + Group - 1) / Group;
            long number = BinaryPrimitives.ReadInt64LittleEndian(_bytes.AsSpan(_position)) & ((1L << (Group * length)) - 1);
            _repeated = (int)number;
            _position += length;
            _left = _position <= _end && number >> _width == 0 ? (int)count : 0;
        }
        else
        {
            // A run that is cut short may be damage or an old writer's habit, which is for Arrow to judge.
            bool isWhole = count * _width <= _end - _position;
            _repeated = null;
            _bit = (long)Group * _position;
            _position += isWhole ? (int)count * _width : 0;
            _left = isWhole ? (int)count * Group : 0;
        }

        if (_left == 0)
        {
            throw PageReader.Unexpected();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Unpack(Span<int> numbers)
    {
        int i = 0;
        long bit = _bit;
        int width = _width;
        for (; i < numbers.Length && bit % Group != 0; i++, bit += width)
        {
            numbers[i] = NumberAt(bit);
        }

        int groups = (numbers.Length - i) / Group;
        UnpackGroups(_bytes.AsSpan((int)(bit / Group)), numbers.Slice(i, groups * Group));
        bit += (long)groups * Group * width;
        for (i += groups * Group; i < numbers.Length; i++, bit += width)
        {
            numbers[i] = NumberAt(bit);
        }

        _bit = bit;
    }

    [MethodImpl(Simd.Inline)]
    private void UnpackGroups(ReadOnlySpan<byte> bytes, Span<int> numbers)
    {
        int width = _width;
        Vector128<byte> lowBytes = _lowBytes;
        Vector128<byte> highBytes = _highBytes;
        Vector256<uint> factors = _factors;
        var mask = Vector256.Create((1u << width) - 1);
        foreach (ref Vector256<uint> group in MemoryMarshal.Cast<int, Vector256<uint>>(numbers))
        {
            Vector128<byte> low = Vector128.ShuffleNative(Vector128.Create(bytes), lowBytes);
            Vector128<byte> high = Vector128.ShuffleNative(Vector128.Create(bytes[(width >> 1)..]), highBytes);
            group = ((Vector256.Create(low, high).AsUInt32() * factors) >>> (Group - 1)) & mask;
            bytes = bytes[width..];
        }
    }

    [MethodImpl(Simd.Inline)]
    private int NumberAt(long bit) =>
        (int)(BinaryPrimitives.ReadUInt32LittleEndian(_bytes.AsSpan((int)(bit >> 3))) >> (int)(bit & 7)) & ((1 << _width) - 1);
}

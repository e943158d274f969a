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

    [MethodImpl(Simd.Hot)]
    public void Read(Span<int> numbers)
    {
        while (!numbers.IsEmpty)
        {
            if (_left == 0)
            {
                StartRun();
            }

            Span<int> run = numbers[..Math.Min(_left, numbers.Length)];
            if (_repeated is { } number)
            {
                Repeat(number, run);
            }
            else
            {
                Unpack(run);
            }

            _left -= run.Length;
            numbers = numbers[run.Length..];
        }
    }

    // Runs are often too short to be worth a call.
    [MethodImpl(Simd.Inline)]
    private static void Repeat(int number, Span<int> run)
    {
        if (run.Length < Group)
        {
            for (int i = 0; i < run.Length; i++)
            {
                run[i] = number;
            }

            return;
        }

        var repeated = Vector256.Create(number);
        foreach (ref Vector256<int> group in MemoryMarshal.Cast<int, Vector256<int>>(run))
        {
            group = repeated;
        }

        repeated.CopyTo(run[^Group..]);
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
            _repeated = NumberAt((long)Group * _position);
            _position += (_width + Group - 1) / Group;
            _left = _position <= _end ? (int)count : 0;
        }
        else
        {
            // Writers may leave out the end of the last group.
            bool isWhole = count * _width <= _end - _position;
            int length = isWhole ? (int)count * _width : _end - _position;
            _repeated = null;
            _bit = (long)Group * _position;
            _position += length;
            _left = isWhole ? (int)count * Group : length * Group / _width;
        }

        if (_left == 0)
        {
            throw PageReader.Unexpected();
        }
    }

    [MethodImpl(Simd.Inline)]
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

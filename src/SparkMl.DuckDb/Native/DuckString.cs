using System.Diagnostics.CodeAnalysis;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace SparkMl.DuckDb;

/// <summary>DuckDB's 16 bytes for a string: its length, and then up to 12 bytes and zeros, or its first four and a pointer.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct DuckString
{
    private const int MostInlined = 12;

    private readonly ulong _head;
    private readonly ulong _tail;

    /// <summary>A hash whose highest bits are the best.</summary>
    public ulong Hash
    {
        [MethodImpl(Simd.Inline)]
        get => IsInlined ? HashOfBits : XxHash3.HashToUInt64(Bytes);
    }

    /// <summary>The <see cref="Hash" /> of a string that is inlined.</summary>
    public ulong HashOfBits => (_head + (_tail * 0xC2B2AE3D27D4EB4F)) * 0x9E3779B97F4A7C15;

    public bool IsInlined => Length <= MostInlined;

    private int Length => (int)_head;

    [UnscopedRef]
    private unsafe ReadOnlySpan<byte> Bytes => IsInlined
        ? MemoryMarshal.AsBytes(new ReadOnlySpan<DuckString>(in this)).Slice(sizeof(int), Length)
        : new ReadOnlySpan<byte>((byte*)_tail, Length);

    /// <summary>False if the text is too long to need no memory of DuckDB's.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool TryInline(string text, out DuckString inlined)
    {
        inlined = default;
        Span<byte> bytes = MemoryMarshal.AsBytes(new Span<DuckString>(ref inlined));
        int length = 0;
        bool fits = text.Length <= MostInlined && Encoding.UTF8.TryGetBytes(text, bytes[sizeof(int)..], out length);
        MemoryMarshal.Write(bytes, in length);
        return fits;
    }

    [MethodImpl(Simd.Inline)]
    public bool HasBitsOf(in DuckString other) => _head == other._head && _tail == other._tail;

    [MethodImpl(Simd.Inline)]
    public bool Matches(in DuckString other) => IsInlined ? HasBitsOf(other) : _head == other._head && Bytes.SequenceEqual(other.Bytes);

    public override string ToString() => Encoding.UTF8.GetString(Bytes);
}

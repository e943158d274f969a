using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace SparkMl.Arrow;

/// <summary>Reads Arrow's arrays of strings or bytes as text.</summary>
internal static class ArrowTexts
{
    private delegate string Spelling(ReadOnlySpan<byte> bytes);

    public static bool IsString(IArrowType type) =>
        ArrowArrays.Plain(type).TypeId is ArrowTypeId.String or ArrowTypeId.LargeString or ArrowTypeId.StringView;

    public static bool IsBinary(IArrowType type) => ArrowArrays.Plain(type).TypeId
        is ArrowTypeId.Binary or ArrowTypeId.LargeBinary or ArrowTypeId.BinaryView or ArrowTypeId.FixedSizedBinary;

    public static string?[] Strings(IArrowArray array) => Read(array, new SharedStrings().Decode);

    /// <summary>The strings as a column. Those of a small dictionary stay positions in it.</summary>
    public static TextColumn ToColumn(IArrowArray array)
    {
        if (ArrowArrays.Unwrap(array) is not DictionaryArray coded || !IsSmall(coded))
        {
            return new TextColumn(Strings(array));
        }

        ushort missing = (ushort)coded.Dictionary.Length;
        ushort[] codes = GC.AllocateUninitializedArray<ushort>(array.Length);
        Narrow(ArrowNumbers.Indices(coded.Indices), codes);
        ArrowArrays.MarkNulls<ushort>(coded.Indices, codes, 0);
        if (codes.AsSpan().ContainsAnyInRange(missing, ushort.MaxValue))
        {
            throw new InvalidDataException("A value lies outside its dictionary.");
        }

        ArrowArrays.MarkNulls(coded.Indices, codes, missing);
        return new TextColumn([.. Strings(coded.Dictionary), null], codes);
    }

    public static string?[] Base64(IArrowArray array) => Read(array, bytes => Convert.ToBase64String(bytes));

    public static string?[] Uuids(IArrowArray array) => Read(array, bytes => new Guid(bytes, bigEndian: true).ToString());

    private static bool IsSmall(DictionaryArray coded) =>
        coded.Dictionary.Length > 0 && coded.Dictionary.Length < Math.Min(coded.Length, ushort.MaxValue);

    /// <summary>Copies positions. Those that do not fit become the largest.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Narrow(ReadOnlySpan<int> indices, Span<ushort> codes)
    {
        ReadOnlySpan<Vector<uint>> wide = MemoryMarshal.Cast<int, Vector<uint>>(indices);
        Span<Vector<ushort>> narrow = MemoryMarshal.Cast<ushort, Vector<ushort>>(codes);
        var largest = new Vector<uint>(ushort.MaxValue);
        for (int i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Vector.Narrow(Vector.Min(wide[2 * i], largest), Vector.Min(wide[(2 * i) + 1], largest));
        }

        for (int i = narrow.Length * Vector<ushort>.Count; i < codes.Length; i++)
        {
            codes[i] = (ushort)Math.Min((uint)indices[i], ushort.MaxValue);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static string?[] Read(IArrowArray array, Spelling spell)
    {
        array = ArrowArrays.Unwrap(array);
        var texts = new string?[array.Length];
        if (array is DictionaryArray dictionary)
        {
            ArrowArrays.LookUp(dictionary, Read(dictionary.Dictionary, spell), texts, null);
            return texts;
        }

        for (int row = 0; row < texts.Length; row++)
        {
            if (array.IsValid(row))
            {
                texts[row] = spell(BytesOf(array, row));
            }
        }

        return texts;
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<byte> BytesOf(IArrowArray array, int row) => array switch
    {
        BinaryArray values => values.GetBytes(row),
        LargeBinaryArray values => values.GetBytes(row),
        BinaryViewArray values => values.GetBytes(row),
        _ => ((FixedSizeBinaryArray)array).GetBytes(row),
    };

    /// <summary>Gives equal short texts one string, so that a column of categories takes a pointer a row.</summary>
    private sealed class SharedStrings
    {
        private const int MostStrings = 4096;
        private const int LongestString = 256;

        private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _known =
            new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        private readonly char[] _buffer = new char[LongestString];

        [MethodImpl(Simd.Hot)]
        public string Decode(ReadOnlySpan<byte> utf8)
        {
            if (utf8.Length > LongestString)
            {
                return Encoding.UTF8.GetString(utf8);
            }

            ReadOnlySpan<char> letters = _buffer.AsSpan(0, Encoding.UTF8.GetChars(utf8, _buffer));
            if (_known.TryGetValue(letters, out string? shared))
            {
                return shared;
            }

            string text = letters.ToString();
            if (_known.Set.Count < MostStrings)
            {
                _known.Set.Add(text);
            }

            return text;
        }
    }
}

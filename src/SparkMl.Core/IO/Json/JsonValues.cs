using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace SparkMl.IO;

/// <summary>Adds the values of one chunk to their keys' cells, and tallies the sort of each.</summary>
internal sealed class JsonValues(JsonRules rules, TextChunk chunk)
{
    private readonly List<double> _items = [];
    private readonly List<string?> _words = [];
    private char[] _text = new char[256];

    /// <summary>The row that values are added to.</summary>
    public int Row { get; set; }

    /// <summary>Its line, counted from the chunk's first.</summary>
    public int Line { get; set; }

    [MethodImpl(Simd.Inline)]
    public void ReadText(ref Utf8JsonReader reader, JsonCells cells)
    {
        Span<char> room = RoomFor(reader.ValueSpan);
        AddText(cells, room[..reader.CopyString(room)]);
    }

    [MethodImpl(Simd.Hot)]
    public void AddNumber(JsonCells cells, ReadOnlySpan<byte> digits)
    {
        double number = ToNumber(digits);
        if (rules.Markers.HasSentinels && rules.Markers.IsSentinel(number))
        {
            return;
        }

        if (Math.Abs(number) >= NumberText.LargestExactWhole && TryAddHuge(cells, Encoding.UTF8.GetString(digits), number))
        {
            return;
        }

        JsonSort sort = double.IsInteger(number) && Math.Abs(number) <= NumberText.LargestExactWhole ? JsonSort.Whole : JsonSort.Fraction;
        if (cells.Tally[sort] is null)
        {
            Note(cells, sort, JsonCells.Spell(number));
        }

        if (cells.Expected is not null)
        {
            cells.Tally.Survey?.Add(Line, JsonCells.Spell(number));
        }

        cells.Add(Row, number);
    }

    public void AddFlag(JsonCells cells, bool flag)
    {
        Note(cells, JsonSort.Flag, JsonCells.Spell(flag));
        cells.Tally.Survey?.Add(Line, JsonCells.Spell(flag));
        cells.Add(Row, flag);
    }

    [MethodImpl(Simd.Hot)]
    public void AddText(JsonCells cells, ReadOnlySpan<char> text)
    {
        if (rules.Markers.Given is not null && rules.Markers.IsGiven(text))
        {
            return;
        }

        bool wantsNumbers = cells.Expected?.Kind == ColumnKind.Number;
        if (wantsNumbers && FlagNotation.TryParseWord(text, out bool flag))
        {
            AddFlag(cells, flag);
            return;
        }

        // After one word, nothing more can be learned from the sort of a text.
        if (cells.Tally[JsonSort.Word] is null)
        {
            Note(cells, SortOf(text, mayBeCode: !wantsNumbers), text);
        }

        if (cells.Expected is null)
        {
            cells.Tally.Survey ??= rules.StartSurvey(expected: null);
        }

        cells.Tally.Survey?.Add(Line, text);
        cells.Add(Row, text);
    }

    [MethodImpl(Simd.Hot)]
    public void ReadArray(ref Utf8JsonReader reader, JsonCells cells)
    {
        _items.Clear();
        _words.Clear();
        bool hasNumbers = false;
        bool isNested = false;
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            _items.Add(reader.TokenType switch
            {
                JsonTokenType.Number => ToNumber(reader.ValueSpan),
                JsonTokenType.True => 1,
                JsonTokenType.False => 0,
                _ => double.NaN,
            });
            _words.Add(reader.TokenType == JsonTokenType.String ? reader.GetString() : null);
            hasNumbers |= !double.IsNaN(_items[^1]);
            isNested |= reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;
            reader.Skip();
        }

        if (isNested)
        {
            Note(cells, JsonSort.NestedList, "");
        }
        else if (_words.TrueForAll(word => word is null or "NaN" or "Infinity" or "-Infinity") && (hasNumbers || HasInfinity()))
        {
            AddVector(cells);
        }
        else
        {
            string?[] tokens = [.. _words.Select((word, i) => word ?? (double.IsNaN(_items[i]) ? null : JsonCells.Spell(_items[i])))];
            Note(cells, Array.TrueForAll(tokens, token => token is null) ? JsonSort.BlankList : JsonSort.Tokens, "");
            cells.Add(Row, tokens);
        }
    }

    public void Note(JsonCells cells, JsonSort sort, ReadOnlySpan<char> text) =>
        cells.Tally[sort] ??= new Word(text.ToString(), Line) { Place = PlaceOf(Line) };

    public string PlaceOf(int line) => chunk.File.Place(chunk.FirstLine + line);

    // A leading zero or a plus sign is part of a code, and a number would lose it.
    private static bool IsNumeral(ReadOnlySpan<char> text, bool mayBeCode) => NumberText.TryParse(text, '.', out double number)
        && !(mayBeCode && (text is ['0', >= '0' and <= '9', ..] or ['+', ..] || NumberText.IsHugeWhole(text, number)));

    [MethodImpl(Simd.Inline)]
    private Span<char> RoomFor(ReadOnlySpan<byte> value)
    {
        if (_text.Length < value.Length)
        {
            _text = new char[2 * value.Length];
        }

        return _text.AsSpan(0, value.Length);
    }

    [MethodImpl(Simd.Hot)]
    private double ToNumber(ReadOnlySpan<byte> digits)
    {
        Span<char> text = RoomFor(digits);
        for (int i = 0; i < text.Length; i++)
        {
            text[i] = (char)digits[i];
        }

        return NumberText.TryParse(text, '.', out double number) ? number : double.NaN;
    }

    private bool TryAddHuge(JsonCells cells, string digits, double number)
    {
        if (!NumberText.IsHugeWhole(digits, number))
        {
            return false;
        }

        // No integer holds one beyond 64 bits, just as none holds a fraction.
        if (!long.TryParse(digits, CultureInfo.InvariantCulture, out _))
        {
            Note(cells, JsonSort.Fraction, digits);
        }

        Note(cells, JsonSort.Huge, digits);
        cells.Tally.Survey?.Add(Line, digits);
        cells.Add(Row, digits.AsSpan());
        return true;
    }

    private JsonSort SortOf(ReadOnlySpan<char> text, bool mayBeCode)
    {
        if (MissingWords.IsUsual(text) || rules.Markers.MayBeMissingNumber(text))
        {
            return JsonSort.Gap;
        }

        return IsNumeral(text, mayBeCode) ? JsonSort.Numeral : JsonSort.Word;
    }

    private bool HasInfinity() => _words.Exists(word => word is "Infinity" or "-Infinity");

    private void AddVector(JsonCells cells)
    {
        double[] vector = [.. _items];
        for (int i = 0; i < vector.Length; i++)
        {
            if (_words[i] is { } word)
            {
                vector[i] = double.Parse(word, CultureInfo.InvariantCulture);
            }
        }

        if (cells.Tally.Length != vector.Length)
        {
            Note(cells, cells.Tally.Length == 0 ? JsonSort.Vector : JsonSort.OtherLength, Display.Count(vector.Length, "value"));
            cells.Tally.Length = cells.Tally.Length == 0 ? vector.Length : cells.Tally.Length;
        }

        cells.Add(Row, vector);
    }
}

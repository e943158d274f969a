using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace SparkMl.IO;

/// <summary>Parses the lines of one chunk, and tallies what each key holds.</summary>
internal sealed class JsonParser(JsonRules rules, TextChunk chunk)
{
    private const int LongestName = 1_000;
    private const string OneObject = "Each line must hold one whole object.";

    private readonly OrderedDictionary<string, JsonCells> _cells = [];
    private readonly Key _root = new([], cells: null);
    private readonly List<double> _items = [];
    private readonly List<string?> _words = [];
    private char[] _text = new char[256];
    private JsonCells? _current;
    private int _row;

    // Counted from the chunk's first.
    private int _line;

    public JsonChunk Parse(ReadOnlySpan<byte> text)
    {
        if (chunk.Encoding.CodePage != Encoding.UTF8.CodePage)
        {
            text = Encoding.UTF8.GetBytes(chunk.Encoding.GetString(text));
        }

        try
        {
            ReadLines(text);
        }
        catch (JsonException error)
        {
            string key = _current is null ? "" : $", after the key {Display.Quote(_current.Tally.Name)}";
            throw Bad($"it is not valid JSON at byte {Display.Count((error.BytePositionInLine ?? 0) + 1)}{key}. {OneObject}");
        }
        catch (InvalidOperationException)
        {
            throw Bad("an escape in it is half of a character.");
        }

        if (_row != chunk.RowCount)
        {
            throw chunk.File.Changed();
        }

        AddFolderKeys();
        foreach (JsonCells cells in _cells.Values)
        {
            cells.Tally.Survey?.Finish(PlaceOf);
        }

        return new JsonChunk(_row, _cells);
    }

    // A leading zero or a plus sign is part of a code, and a number would lose it.
    private static bool IsNumeral(ReadOnlySpan<char> text, bool mayBeCode) => NumberText.TryParse(text, '.', out double number)
        && !(mayBeCode && (text is ['0', >= '0' and <= '9', ..] or ['+', ..] || NumberText.IsHugeWhole(text, number)));

    [MethodImpl(Simd.Hot)]
    private void ReadLines(ReadOnlySpan<byte> text)
    {
        bool mayHoldBareWords = JsonSyntax.MayHoldBareWords(text);
        for (; !text.IsEmpty; _line++)
        {
            ReadOnlySpan<byte> line = Lines.First(text);
            text = text[Lines.Next(text, line.Length, isFinal: true)..];
            if (!JsonSyntax.IsBlank(line))
            {
                ReadRow(mayHoldBareWords && JsonSyntax.MayHoldBareWords(line) ? JsonSyntax.WithoutBareWords(line) : line);
                _row++;
            }
        }
    }

    private void ReadRow(ReadOnlySpan<byte> line)
    {
        _current = null;
        var reader = new Utf8JsonReader(line);
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
        {
            throw Bad($"it is no JSON object. {OneObject}");
        }

        ReadMembers(ref reader, _root);

        // It refuses anything but white space after the object.
        reader.Read();
    }

    [MethodImpl(Simd.Hot)]
    private void ReadMembers(ref Utf8JsonReader reader, Key owner)
    {
        ref Key? usual = ref owner.FirstMember;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (usual is null || !reader.ValueTextEquals(usual.Spelling))
            {
                usual = MemberOf(owner, reader.GetString()!);
            }

            Key key = usual;
            _current = key.Cells!;
            if (_current.LastRow == _row)
            {
                throw Bad($"the key {Display.Quote(_current.Tally.Name)} occurs twice.");
            }

            _current.LastRow = _row;
            reader.Read();
            ReadValue(ref reader, key, _current);
            usual = ref key.Next;
        }
    }

    private Key MemberOf(Key owner, string spelling)
    {
        owner.Members ??= [];
        if (!owner.Members.TryGetValue(spelling, out Key? member))
        {
            string name = owner.Cells is null ? spelling : $"{owner.Cells.Tally.Name}.{spelling}";
            member = new Key(Encoding.UTF8.GetBytes(spelling), CellsOf(name.Length > 0 ? name : "_c0"));
            owner.Members.Add(spelling, member);
        }

        return member;
    }

    private JsonCells CellsOf(string name)
    {
        if (name.Length > LongestName)
        {
            throw Bad($"the key {Display.Quote(name)} is longer than the limit of {Display.Count(LongestName, "character")}.");
        }

        if (!_cells.TryGetValue(name, out JsonCells? cells))
        {
            cells = new JsonCells(name) { Expected = rules.Expected(name) };
            cells.Tally.Survey = cells.Expected is null ? null : rules.StartSurvey(cells.Expected);
            _cells.Add(name, cells);
        }

        return _cells.Count <= ReadLimits.Columns ? cells : throw JsonEvidence.TooManyKeys(chunk.File.Name);
    }

    [MethodImpl(Simd.Hot)]
    private void ReadValue(ref Utf8JsonReader reader, Key key, JsonCells cells)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.Number:
                AddNumber(cells, reader.ValueSpan);
                break;
            case JsonTokenType.String:
                Span<char> room = RoomFor(reader.ValueSpan);
                AddText(cells, room[..reader.CopyString(room)]);
                break;
            case JsonTokenType.True or JsonTokenType.False:
                AddFlag(cells, reader.TokenType == JsonTokenType.True);
                break;
            case JsonTokenType.StartArray:
                ReadArray(ref reader, cells);
                break;
            case JsonTokenType.StartObject:
                Note(cells, JsonSort.Members, "");
                ReadMembers(ref reader, key);
                break;
        }
    }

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

    [MethodImpl(Simd.Hot)]
    private void AddNumber(JsonCells cells, ReadOnlySpan<byte> digits)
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
            cells.Tally.Survey?.Add(_line, JsonCells.Spell(number));
        }

        cells.Add(_row, number);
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
        cells.Tally.Survey?.Add(_line, digits);
        cells.Add(_row, digits.AsSpan());
        return true;
    }

    private void AddFlag(JsonCells cells, bool flag)
    {
        Note(cells, JsonSort.Flag, JsonCells.Spell(flag));
        cells.Tally.Survey?.Add(_line, JsonCells.Spell(flag));
        cells.Add(_row, flag);
    }

    [MethodImpl(Simd.Hot)]
    private void AddText(JsonCells cells, ReadOnlySpan<char> text)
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

        cells.Tally.Survey?.Add(_line, text);
        cells.Add(_row, text);
    }

    private JsonSort SortOf(ReadOnlySpan<char> text, bool mayBeCode)
    {
        if (MissingWords.IsUsual(text) || rules.Markers.MayBeMissingNumber(text))
        {
            return JsonSort.Gap;
        }

        return IsNumeral(text, mayBeCode) ? JsonSort.Numeral : JsonSort.Word;
    }

    [MethodImpl(Simd.Hot)]
    private void ReadArray(ref Utf8JsonReader reader, JsonCells cells)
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
            cells.Add(_row, tokens);
        }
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

        cells.Add(_row, vector);
    }

    /// <summary>Gives each row the values of the <c>key=value</c> folders that its file lies in, unless the rows have such a key.</summary>
    private void AddFolderKeys()
    {
        _line = 0;
        foreach (PartKey key in chunk.File.Keys.Where(key => !_cells.ContainsKey(key.Key)))
        {
            JsonCells cells = CellsOf(key.Key);
            if (key.Value is not { } value)
            {
                continue;
            }

            bool isNumber = value is [>= '0' and <= '9' or '-', ..] && cells.Expected?.Kind != ColumnKind.Text
                && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
            byte[] digits = Encoding.UTF8.GetBytes(value);
            for (_row = 0; _row < chunk.RowCount; _row++)
            {
                if (isNumber)
                {
                    AddNumber(cells, digits);
                }
                else
                {
                    AddText(cells, value);
                }
            }
        }
    }

    private void Note(JsonCells cells, JsonSort sort, ReadOnlySpan<char> text) =>
        cells.Tally[sort] ??= new Word(text.ToString(), _line) { Place = PlaceOf(_line) };

    private string PlaceOf(int line) => chunk.File.Place(chunk.FirstLine + line);

    private BadDataException Bad(string problem) => chunk.File.Bad(chunk.FirstLine + _line, problem);

    /// <summary>A key within its object. Most rows repeat the order of the row before, so each remembers which key followed it.</summary>
    private sealed class Key(byte[] spelling, JsonCells? cells)
    {
        public Key? FirstMember;
        public Key? Next;

        public byte[] Spelling => spelling;

        /// <summary>Null for the row itself.</summary>
        public JsonCells? Cells => cells;

        public Dictionary<string, Key>? Members { get; set; }
    }
}

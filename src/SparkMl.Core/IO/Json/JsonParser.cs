using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace SparkMl.IO;

/// <summary>Walks through the lines and keys of one chunk, and hands each value on with the cells of its key.</summary>
internal sealed class JsonParser(JsonRules rules, TextChunk chunk)
{
    private const int LongestName = 1_000;
    private const string OneObject = "Each line must hold one whole object.";

    private readonly OrderedDictionary<string, JsonCells> _cells = [];
    private readonly Key _root = new([], cells: null);
    private readonly JsonValues _values = new(rules, chunk);
    private JsonCells? _current;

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

        if (_values.Row != chunk.RowCount)
        {
            throw chunk.File.Changed();
        }

        AddFolderKeys();
        foreach (JsonCells cells in _cells.Values)
        {
            cells.Tally.Survey?.Finish(_values.PlaceOf);
        }

        return new JsonChunk(_values.Row, _cells);
    }

    [MethodImpl(Simd.Hot)]
    private void ReadLines(ReadOnlySpan<byte> text)
    {
        bool mayHoldBareWords = JsonSyntax.MayHoldBareWords(text);
        for (; !text.IsEmpty; _values.Line++)
        {
            ReadOnlySpan<byte> line = Lines.First(text);
            text = text[Lines.Next(text, line.Length, isFinal: true)..];
            if (!JsonSyntax.IsBlank(line))
            {
                ReadRow(mayHoldBareWords && JsonSyntax.MayHoldBareWords(line) ? JsonSyntax.WithoutBareWords(line) : line);
                _values.Row++;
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
            if (_current.LastRow == _values.Row)
            {
                throw Bad($"the key {Display.Quote(_current.Tally.Name)} occurs twice.");
            }

            _current.LastRow = _values.Row;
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
                _values.AddNumber(cells, reader.ValueSpan);
                break;
            case JsonTokenType.String:
                _values.ReadText(ref reader, cells);
                break;
            case JsonTokenType.True or JsonTokenType.False:
                _values.AddFlag(cells, reader.TokenType == JsonTokenType.True);
                break;
            case JsonTokenType.StartArray:
                _values.ReadArray(ref reader, cells);
                break;
            case JsonTokenType.StartObject:
                _values.Note(cells, JsonSort.Members, "");
                ReadMembers(ref reader, key);
                break;
        }
    }

    /// <summary>Gives each row the values of the <c>key=value</c> folders that its file lies in, unless the rows have such a key.</summary>
    private void AddFolderKeys()
    {
        _values.Line = 0;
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
            for (_values.Row = 0; _values.Row < chunk.RowCount; _values.Row++)
            {
                if (isNumber)
                {
                    _values.AddNumber(cells, digits);
                }
                else
                {
                    _values.AddText(cells, value);
                }
            }
        }
    }

    private BadDataException Bad(string problem) => chunk.File.Bad(chunk.FirstLine + _values.Line, problem);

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

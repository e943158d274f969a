namespace SparkMl.IO;

/// <summary>Reads JSON Lines. A chunk holds its values as they came, and makes columns of them once all chunks have been seen.</summary>
internal sealed class JsonLinesReader(Input input)
{
    private const int MostChunkBytes = 1 << 19;

    // A key that a row lacks takes no byte of the file, but room in memory.
    private const long MostValuesPerChunk = 1 << 25;

    private readonly JsonRules _rules = new(input.Options);
    private readonly KeptChunks<JsonChunk> _kept = new(input);
    private readonly OrderedDictionary<string, JsonTally> _tallies = [];

    /// <summary>Opens files whose columns and chunks another process has found.</summary>
    public static FrameSource Reopen(Input input, Schema schema, IReadOnlyList<TextChunk> texts)
    {
        var rules = new JsonRules(input.Options);
        Chunk[] chunks = [.. texts.Select(text => ToChunk(text, rules, schema, kept: null))];
        return new ChunkedSource(input, schema, chunks, input.Describe(JsonLinesFormat.FormatName));
    }

    public ChunkedSource Read()
    {
        var syntax = new JsonSyntax();
        IReadOnlyList<TextChunk> texts = input.ParseText<JsonChunk>(MostChunkBytes, _ => syntax, _rules.Parse, Receive);
        JsonEvidence evidence = input.Merge(new JsonEvidence([.. _tallies.Values]));
        if (texts.Count == 0)
        {
            throw input.Empty();
        }

        Schema schema = new JsonTyping(input, _rules).Describe(evidence.Tallies);
        RequireRoom(schema, texts);
        var chunks = new Chunk[texts.Count];
        input.Job.Cpu.For(chunks.Length, index =>
        {
            Settle(texts[index], schema);
            chunks[index] = ToChunk(texts[index], _rules, schema, _kept);
        });
        ReadRecipe? recipe = ReadRecipe.Of(JsonLinesFormat.FormatName, input, schema, texts);
        return new ChunkedSource(input, schema, chunks, input.Describe(JsonLinesFormat.FormatName), recipe);
    }

    private static void RequireRoom(Schema schema, IReadOnlyList<TextChunk> texts)
    {
        long width = schema.Sum(field => (long)field.Width);
        if (texts.FirstOrDefault(text => text.RowCount * width > MostValuesPerChunk) is { } sparse)
        {
            throw sparse.File.Bad(
                sparse.FirstLine,
                $"the {Display.Count(sparse.RowCount, "row")} from here hold so few of the table's {Display.Count(width, "value")} a row " +
                $"that filling in the others would pass the limit of {Display.Count(MostValuesPerChunk)}. Write sparse rows as libsvm.");
        }
    }

    // Static, so that the frame holds on to nothing of the reader.
    private static Chunk ToChunk(TextChunk text, JsonRules rules, Schema schema, KeptChunks<JsonChunk>? kept) =>
        new(text.RowCount, cancellation => text.ParseAgain(rules.Parse, cancellation).Settle(schema), text.Length)
        {
            Kept = () => kept?[text.OwnIndex]?.Columns,
            File = text.File,
        };

    private void Receive(TextChunk text, JsonChunk parsed)
    {
        JsonEvidence.Add(_tallies, parsed.Tallies);
        if (_tallies.Count > ReadLimits.Columns)
        {
            throw JsonEvidence.TooManyKeys(input.Name);
        }

        _kept.Offer(text.OwnIndex, parsed, parsed.Bytes);
    }

    private void Settle(TextChunk text, Schema schema)
    {
        if (_kept[text.OwnIndex] is { } parsed)
        {
            parsed.Settle(schema);
            _kept.Offer(text.OwnIndex, parsed, parsed.Bytes);
        }
    }
}

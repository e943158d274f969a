namespace SparkMl.IO;

/// <summary>Reads libsvm lines into a label and a sparse vector.</summary>
internal sealed class LibSvmReader(Input input)
{
    private const int MostChunkBytes = 1 << 20;

    private readonly List<TextChunk> _chunks = [];
    private readonly KeptChunks<LibSvmChunk> _kept = new(input);
    private (int Index, long Line, InputFile? File) _highest = (-1, 0, null);
    private bool _hasZero;

    public static FrameSource Read(Input input) => new LibSvmReader(input).Read();

    /// <summary>Whether the first line that is more than a number goes on with an entry such as <c>3:0.5</c>.</summary>
    public static bool Recognises(Input input)
    {
        bool expectsVector = input.Options.Expected?.Find(ColumnNames.Features)?.Kind == ColumnKind.Vector;
        using var cursor = new TextCursor(input, new TextFile(input.Parts[0], input.Options.Encoding));
        TextSample sample = cursor.Peek();
        foreach (ReadOnlySpan<char> line in sample.Encoding.GetString(sample.Bytes).AsSpan().EnumerateLines())
        {
            ReadOnlySpan<char> rest = LibSvmSyntax.WithoutComment(line);
            ReadOnlySpan<char> label = LibSvmSyntax.TakeWord(ref rest);
            if (!label.IsEmpty && !LibSvmSyntax.TryParseValue(label, out _))
            {
                // Without a label, entries must be told from times of day.
                bool isTime = label is [_, ':', _, _] or [_, _, ':', _, _];
                bool goesOn = LibSvmSyntax.IsFeature(LibSvmSyntax.TakeWord(ref rest));
                return input.Options.Separator is null && LibSvmSyntax.IsFeature(label) && (expectsVector || (goesOn && !isTime));
            }

            if (LibSvmSyntax.TakeWord(ref rest) is { IsEmpty: false } word)
            {
                return input.Options.Separator is null && LibSvmSyntax.IsFeature(word);
            }
        }

        // Rows of zeros are bare labels, which only the expected columns tell from a CSV file of one column.
        return expectsVector;
    }

    /// <summary>Opens files whose width, first index and chunks another process has found.</summary>
    public static FrameSource Reopen(Input input, Schema schema, List<TextChunk> chunks) => new ChunkedSource(
        schema,
        chunks.ConvertAll(chunk => ToChunk(chunk, null, input.Options.ZeroBased == true ? 0 : 1, schema[1].Width)),
        input.Describe("libsvm"));

    private static LibSvmChunk Parse(TextChunk chunk, ArraySegment<byte> bytes) => new(chunk, bytes);

    private static Chunk ToChunk(TextChunk chunk, Column[]? kept, int firstIndex, int width) =>
        new(
            chunk.RowCount,
            cancellation => kept ?? chunk.ParseAgain(Parse, cancellation).ToColumns(firstIndex, width),
            kept is null ? chunk.Length : 0);

    private ChunkedSource Read()
    {
        MissingMarkers.WarnIfUnused(input.Options, input.Job, input.Name);
        new ChunkPass<LibSvmChunk>(Parse, Receive).Run(Cut(), input.Job.Cpu);
        if (_chunks.Count == 0)
        {
            throw input.Empty();
        }

        FileConventions? trained = input.Options.Expected?.Conventions;
        bool zeroBased = input.Options.ZeroBased ?? (_hasZero || trained?.ZeroBased == true);
        bool isGuessed = input.Options.ZeroBased is null && !zeroBased;
        int firstIndex = zeroBased ? 0 : 1;
        int width = Width(firstIndex);
        var chunks = new Chunk[_chunks.Count];
        input.Job.Cpu.For(chunks.Length, i => chunks[i] = ToChunk(_chunks[i], _kept[i]?.ToColumns(firstIndex, width), firstIndex, width));

        Dictionary<string, string> details = input.Describe("libsvm");
        details["firstIndex"] = Display.Number(firstIndex);
        Schema schema = new Schema(Field.Number(ColumnNames.Label), Field.Vector(ColumnNames.Features, width))
            .WithConventions(new FileConventions { ZeroBased = zeroBased, Guessed = isGuessed ? Guesses.FirstIndex : Guesses.None });
        ReadRecipe? recipe = ReadRecipe.Of("libsvm", input, schema, _chunks);
        recipe = recipe is null ? null : recipe with { Options = input.Options with { ZeroBased = zeroBased } };
        return new ChunkedSource(schema, [.. chunks], details, recipe);
    }

    private IEnumerable<CutChunk> Cut()
    {
        var syntax = new LibSvmSyntax();
        foreach (InputFile part in input.Parts)
        {
            using var cursor = new TextCursor(input, new TextFile(part, input.Options.Encoding));
            while (cursor.Cut(syntax, int.MaxValue, MostChunkBytes) is { } cut)
            {
                yield return cut;
            }
        }
    }

    private void Receive(TextChunk chunk, LibSvmChunk parsed)
    {
        if (parsed.LineOfZero is { } line && input.Options.ZeroBased == false)
        {
            throw chunk.File.Bad(line, "there is an index 0, but indices count from 1.");
        }

        _chunks.Add(chunk);
        _kept.Add(parsed, parsed.Bytes);
        _hasZero |= parsed.LineOfZero is not null;
        _highest = parsed.Highest.Index > _highest.Index ? (parsed.Highest.Index, parsed.Highest.Line, chunk.File) : _highest;
    }

    private int Width(int firstIndex)
    {
        int needed = Math.Max(1, _highest.Index - firstIndex + 1);
        if (input.Options.Expected?.Find(ColumnNames.Features) is not { Kind: ColumnKind.Vector, Width: > 0 and int expected })
        {
            return needed;
        }

        if (needed > expected)
        {
            input.Job.Warn?.Invoke(
                $"{_highest.File!.Place(_highest.Line)}: the index {_highest.Index} is beyond the " +
                $"{Display.Count(expected, "expected feature")}, counted from {firstIndex}. All such indices are ignored.");
        }

        return expected;
    }
}

using System.Text;
using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>What reading an input found out, so that another process can read any part of it without going through the rest.</summary>
/// <param name="Format">The reader's name.</param>
/// <param name="Path">The input's full path.</param>
/// <param name="Options">What it was read with.</param>
/// <param name="Schema">The columns that were found.</param>
/// <param name="Stamps">Each part's size and time, by which a different file is noticed.</param>
/// <param name="Chunks">For text, six numbers per chunk: its part, offset, length, first line, rows and code page.</param>
internal sealed record ReadRecipe(string Format, string Path, ReadOptions Options, Schema Schema, long[] Stamps, long[] Chunks)
    : ISourceRecipe
{
    private const int NumbersPerChunk = 6;

    /// <summary>Null for a pipe, which no other process can open.</summary>
    public static ReadRecipe? Of(string format, Input input, Schema schema, IEnumerable<TextChunk> chunks)
    {
        Dictionary<InputFile, int> parts = input.Parts.Index().ToDictionary(part => part.Item, part => part.Index);
        return input.Parts.Exists(part => part.IsPipe) ? null : new(
            format,
            input.FullPath,
            input.Options,
            schema,
            [.. input.Parts.SelectMany(part => part.Stamp)],
            [.. chunks.SelectMany(c => new[] { parts[c.File], c.Offset, c.Length, c.FirstLine, c.RowCount, c.Encoding.CodePage })]);
    }

    public static ReadRecipe Read(StateReader state)
    {
        bool? Flag(string name) => state.Has(name) ? state.GetBoolean(name) : null;
        int? Number(string name) => state.Has(name) ? state.GetInt32(name) : null;
        var options = new ReadOptions
        {
            Header = Flag("header"),
            DecimalComma = Flag("decimalComma"),
            ZeroBased = Flag("zeroBased"),
            Separator = (char?)Number("separator"),
            SkipLines = Number("skipLines"),
            SkipFooter = Number("skipFooter"),
            Missing = state.Has("missing") ? state.GetTexts("missing") : null,
            Encoding = Number("encoding") is { } page ? EncodingOf(page) : null,
            Expected = state.Has("expected") ? ReadExpected(state) : null,
            KeepInMemory = false,
        };
        (long[] stamps, long[] chunks) = (state.GetArray<long>("stamps"), state.GetArray<long>("chunks"));
        return new(state.GetText("format"), state.GetText("path"), options, state.GetSchema("schema"), stamps, chunks);
    }

    public void Save(StateWriter state)
    {
        state.Add("format", Format).Add("path", Path).Add("schema", Schema);
        state.AddArray<long>("stamps", Stamps).AddArray<long>("chunks", Chunks);
        (string, bool?)[] flags = [("header", Options.Header), ("decimalComma", Options.DecimalComma), ("zeroBased", Options.ZeroBased)];
        (string, int?)[] numbers =
        [
            ("separator", Options.Separator),
            ("skipLines", Options.SkipLines),
            ("skipFooter", Options.SkipFooter),
            ("encoding", Options.Encoding?.CodePage),
        ];
        foreach ((string name, bool? flag) in flags.Where(flag => flag.Item2 is not null))
        {
            state.Add(name, flag!.Value);
        }

        foreach ((string name, int? number) in numbers.Where(number => number.Item2 is not null))
        {
            state.Add(name, number!.Value);
        }

        if (Options.Missing is not null)
        {
            state.Add("missing", Options.Missing);
        }

        if (Options.Expected is { } expected)
        {
            state.Add("expected", expected).Add("isModelInputs", expected.IsModelInputs);
            state.AddGroup("conventions", (expected.Conventions ?? new FileConventions()).Save);
        }
    }

    /// <summary>Opens the input again, reading no more than its first lines.</summary>
    public FrameSource Open(Action<string> checkPath)
    {
        (Input input, List<TextChunk> chunks) = Locate(checkPath);
        return Format switch
        {
            "csv" => CsvReader.Reopen(input, Schema, chunks),
            "libsvm" => LibSvmReader.Reopen(input, Schema, chunks),
            _ => IdxReader.Reopen(input),
        };
    }

    /// <summary>Finds the files and their chunks again.</summary>
    public (Input Input, List<TextChunk> Chunks) Locate(Action<string> checkPath)
    {
        var input = new Input(Path, Options, Job.Default with { Warn = null }, checkPath);
        if (!input.Parts.SelectMany(part => part.Stamp).SequenceEqual(Stamps))
        {
            throw new BadDataException($"{input.Name} has another size or time of change here than where the job was started.");
        }

        List<TextFile> files = Chunks.Length == 0 ? [] : input.Parts.ConvertAll(part => new TextFile(part, Options.Encoding));
        List<TextChunk> chunks = [.. Chunks.Chunk(NumbersPerChunk)
            .Select(c => new TextChunk(files[(int)c[0]], c[1], (int)c[2], c[3], (int)c[4], EncodingOf((int)c[5])))];
        chunks.ForEach(chunk => chunk.Text.Ranges.End = chunk.Offset + chunk.Length);
        return (input, chunks);
    }

    private static Schema ReadExpected(StateReader state)
    {
        Schema expected = state.GetSchema("expected").WithConventions(FileConventions.Load(state.GetGroup("conventions")));
        return state.GetBoolean("isModelInputs") ? expected.AsModelInputs() : expected;
    }

    private static Encoding EncodingOf(int codePage) => codePage == Encoding.UTF8.CodePage
        ? new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)
        : CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
}

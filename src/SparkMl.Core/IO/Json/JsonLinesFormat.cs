namespace SparkMl.IO;

/// <summary>A JSON object on each line, whose keys are the columns.</summary>
internal sealed class JsonLinesFormat : FileFormat
{
    public const string FormatName = "jsonl";

    public override string Name => FormatName;

    public override OutputFormat Output => OutputFormat.JsonLines;

    internal override bool SharesScan => true;

    /// <summary>Whether the first line that is not blank opens an object, and goes on with a key or closes it.</summary>
    public override bool Recognises(Input input)
    {
        // Beside the brace, only white space, a comment or a byte-order mark can come first.
        ReadOnlySpan<byte> start = input.Parts[0].Signature;
        bool mayBe = "{ \t\r\n#/`"u8.Contains(start[0]) || start is [0xef, 0xbb, 0xbf, ..] or [0xff, 0xfe, ..] or [0xfe, 0xff, ..];
        if (!(mayBe || input.Options.SkipLines > 0) || input.Options.Separator is not null)
        {
            return false;
        }

        using var cursor = new TextCursor(input, input.Parts[0]);
        ReadOnlySpan<byte> text = cursor.Peek().Bytes.AsSpan().TrimStart(" \t\r\n"u8);

        // The reader refuses a comment or a Markdown fence by its line, whereas CSV would skip it and misread the rest.
        while (text is [(byte)'#' or (byte)'/' or (byte)'`', ..])
        {
            text = text[Lines.First(text).Length..].TrimStart(" \t\r\n"u8);
        }

        return Lines.First(text) is [(byte)'{', .. var rest] && rest.TrimStart(" \t"u8) is [(byte)'"' or (byte)'}', ..];
    }

    public override FrameSource Open(Input input) => new JsonLinesReader(input).Read();

    public override FrameSource Reopen(Input input, Schema schema, IReadOnlyList<TextChunk> chunks) =>
        JsonLinesReader.Reopen(input, schema, chunks);

    public override void Write(Frame frame, Stream stream, Job job)
    {
        if (frame.Schema.Count == 0)
        {
            throw new SchemaException("A frame without columns cannot be written as JSON Lines.");
        }

        job.Run(frame.InDensePartitions(job), new FormatJsonTask(), rows => stream.Write(rows.Bytes.Span));
        stream.Flush();
    }
}

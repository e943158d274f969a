namespace SparkMl.IO;

/// <summary>The binary arrays in which MNIST comes.</summary>
internal sealed class IdxFormat : FileFormat
{
    public const string FormatName = "idx";

    public override string Name => FormatName;

    public override bool Recognises(Input input) => IdxFile.Recognises(input.Parts[0]);

    // The headers tell all that a driver needs, and its workers check the rows as they read them.
    public override FrameSource Open(Input input) => new IdxReader(input, headersOnly: input.Job.Engine is not LocalEngine).Read();

    public override FrameSource Reopen(Input input, Schema schema, IReadOnlyList<TextChunk> chunks) =>
        new IdxReader(input, headersOnly: true).Read();
}

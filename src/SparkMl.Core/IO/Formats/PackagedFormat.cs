namespace SparkMl.IO;

/// <summary>The place in the table of a format whose code is in another package, which is loaded only once a file needs it.</summary>
/// <param name="title">What messages call such a file.</param>
/// <param name="package">The package.</param>
internal abstract class PackagedFormat(string title, string package) : FileFormat
{
    private FileFormat? _provider;

    private string Remedy => $"needs the package {package}. Add a reference to it";

    private FileFormat? Provider => _provider ??= Load();

    public sealed override FrameSource Open(Input input) => ReaderOf(input).Open(input);

    public sealed override FrameSource Reopen(Input input, Schema schema, IReadOnlyList<TextChunk> chunks) =>
        ReaderOf(input).Reopen(input, schema, chunks);

    public sealed override void Write(Frame frame, Stream stream, Job job)
    {
        FileFormat writer = Provider ?? throw new IOException($"Writing {title} {Remedy}.");
        writer.Write(frame, stream, job);
    }

    /// <summary>Makes the package's format, or gives null if the package is absent.</summary>
    /// <remarks>Its name must be a constant: then no file chooses a type, and trimming keeps it wherever its package is.</remarks>
    protected abstract FileFormat? Load();

    private FileFormat ReaderOf(Input input) => Provider ?? throw input.Parts[0].Bad($"this is {title}, which {Remedy}.");
}

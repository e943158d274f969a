using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Takes a model's <see cref="Archive" /> to and from a path or a stream.</summary>
internal static class ModelFile
{
    private const string StreamName = "The stream";
    private const int CopyBytes = 1 << 16;

    public static T Read<T>(string path, Registry registry, Func<StateReader, T> read, CancellationToken cancellation) =>
        Read(path, registry, read, Job.Default with { Cancellation = cancellation });

    public static T Read<T>(string path, Registry registry, Func<StateReader, T> read, Job job)
    {
        string source = Display.Printable(path);
        FileEntry file = Files.Find(path) ?? throw new FileNotFoundException($"The model file {source} does not exist.", path);
        if (file.IsFolder)
        {
            throw new BadModelException($"{source} cannot be loaded: it is a folder, not a .sparkml file.");
        }

        using Stream stream = Files.OpenRead(path);
        return Read(stream, registry, read, source, new ModelOrigin(CanHoldZip(stream) ? path : null, job));
    }

    public static T Read<T>(Stream stream, Registry registry, Func<StateReader, T> read, CancellationToken cancellation)
    {
        RequireContent(stream);
        return Read(stream, registry, read, StreamName, new ModelOrigin(Path: null, Job.Default with { Cancellation = cancellation }));
    }

    // A zip is read out of order and synchronously, which the body of a request allows neither of.
    public static async Task<T> ReadAsync<T>(Stream stream, Registry registry, Func<StateReader, T> read, CancellationToken cancellation)
    {
        RequireContent(stream);
        using var draft = new ModelDraft();
        var buffer = new byte[CopyBytes];
        while (await stream.ReadAsync(buffer, cancellation).ConfigureAwait(false) is > 0 and int count)
        {
            draft.Write(buffer.AsSpan(0, count));
        }

        using Stream copy = draft.OpenRead();
        return await Task.Run(() => Read(copy, registry, read, cancellation), cancellation).ConfigureAwait(false);
    }

    public static void Write(Transformer model, string path, CancellationToken cancellation) =>
        Files.Write(path, OutputFormat.Document, file => Write(model, file, cancellation), cancellation);

    public static void Write(Transformer model, Stream stream, CancellationToken cancellation)
    {
        if (CanHoldZip(stream))
        {
            Archive.Write(model, stream, cancellation);
        }
        else
        {
            using var draft = new ModelDraft();
            Archive.Write(model, draft, cancellation);
            draft.WriteTo(stream, cancellation);
        }

        stream.Flush();
    }

    private static T Read<T>(Stream stream, Registry registry, Func<StateReader, T> read, string source, ModelOrigin origin)
    {
        T ReadKnowingOrigin(StateReader archive)
        {
            archive.Source.Context = origin;
            return read(archive);
        }

        if (CanHoldZip(stream))
        {
            return Archive.ReadState(stream, registry, ReadKnowingOrigin, source, origin.Job.Cancellation);
        }

        using var draft = new ModelDraft();
        stream.CopyTo(draft);
        using Stream copy = draft.OpenRead();
        return Archive.ReadState(copy, registry, ReadKnowingOrigin, source, origin.Job.Cancellation);
    }

    private static void RequireContent(Stream stream)
    {
        if (!CanHoldZip(stream) && stream.CanSeek && stream.Position >= stream.Length)
        {
            throw new BadModelException($"{StreamName} cannot be loaded: it is at its end. Set its Position to where the model starts.");
        }
    }

    // A zip counts its offsets from the stream's start, and goes back to fill in sizes. Elsewhere its bytes would differ from a file's.
    private static bool CanHoldZip(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return stream.CanSeek && stream.Position == 0;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Text;
using SparkMl.IO;

namespace SparkMl.Authoring;

/// <summary>A plain or gzip file that can be opened any number of times. A pipe or a stream is copied to make it so.</summary>
public sealed class InputFile
{
    private const int SignatureLength = 4;

    private readonly ScratchFile? _copy;
    private readonly Lock _unpacking = new();
    private ScratchFile? _unpacked;
    private byte[] _signature = [];

    /// <summary>Looks at the start of a file.</summary>
    /// <exception cref="FileNotFoundException">There is no such file.</exception>
    public InputFile(string path, CancellationToken cancellation = default)
        : this(ListedPart.Of(Files.Find(path) ?? throw Files.NotFound(path), []), cancellation)
    {
    }

    internal InputFile(ListedPart part, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Listed = part;
        if (part.Start is { } start)
        {
            StoredLength = start.Length;
            IsGzip = start.IsGzip;
            _signature = Convert.FromHexString(start.Signature);
            return;
        }

        // Only a file that can seek may be held to a version, and a pipe has none.
        using Stream file = part.Version is null ? Files.OpenRead(Path) : Files.OpenRead(part.Entry, cancellation);
        _copy = file.CanSeek ? null : StreamCopy.Of(file, cancellation);
        using Stream? copy = _copy?.OpenRead();
        Inspect(copy ?? file, cancellation);
    }

    internal InputFile(Stream stream, string name, CancellationToken cancellation)
        : this(StreamCopy.Of(stream, cancellation), name, keys: [], cancellation)
    {
    }

    private InputFile(ScratchFile content, string name, IReadOnlyList<PartKey> keys, CancellationToken cancellation)
    {
        Listed = new ListedPart(name, Path: "", Length: 0, Written: 0, Version: null, keys);
        _copy = content;
        using Stream copy = _copy.OpenRead();
        Inspect(copy, cancellation);
    }

    /// <summary>The full path, or empty for a stream.</summary>
    public string Path => Listed.Path;

    /// <summary>What messages call the file.</summary>
    public string Name => Listed.Name;

    /// <summary>The <c>key=value</c> folders that it lies in, within the input.</summary>
    public IReadOnlyList<PartKey> Keys => Listed.Keys;

    /// <summary>The size as stored, and so before it is decompressed.</summary>
    public long StoredLength { get; private set; }

    /// <summary>Whether it is stored as gzip.</summary>
    public bool IsGzip { get; private set; }

    /// <summary>The first four bytes of the content, or as many as there are.</summary>
    public ReadOnlySpan<byte> Signature => _signature;

    /// <summary>Its version, and what its start has shown.</summary>
    internal ListedPart Listed { get; private set; }

    /// <summary>Its place among the input's parts.</summary>
    internal int Position { get; set; }

    /// <summary>On a worker, its entry of <see cref="Listing.Shares" />.</summary>
    internal double Share { get; set; }

    /// <summary>Stands between the readers and the way to open the file.</summary>
    internal Func<Func<Stream>, Stream>? Detour { get; set; }

    /// <summary>Whether it came from a pipe or a stream, which no other process can open.</summary>
    internal bool IsCopy => _copy is not null;

    /// <summary>Whether the file can still be read as it was.</summary>
    internal bool IsUnchanged => IsCopy || (Files.Find(Path) is { } now && Listed.Matches(now));

    /// <summary>Opens the content, decompressed, and turned into UTF-8 if an encoding is given.</summary>
    public InputReader Open(Encoding? encoding = null) => new(this, encoding, CancellationToken.None);

    /// <summary>Opens the bytes as they are stored. The stream can seek.</summary>
    /// <exception cref="BadDataException">The file has changed since it was first opened.</exception>
    public Stream OpenStored() => OpenStored(CancellationToken.None);

    /// <summary>Opens the content as a stream that can seek. Gzip is unpacked into a temporary file, once.</summary>
    /// <exception cref="BadDataException">The file has changed since it was first opened, or its gzip is damaged.</exception>
    public Stream OpenUnpacked(CancellationToken cancellation = default)
    {
        if (!IsGzip)
        {
            return OpenStored(cancellation);
        }

        lock (_unpacking)
        {
            if (_unpacked is null)
            {
                using var content = new InputReader(this, encoding: null, cancellation);
                _unpacked = StreamCopy.Of(buffer => content.Fill(buffer), cancellation);
            }

            return _unpacked.OpenRead();
        }
    }

    /// <summary>A part that stands in for this one with other content, for <see cref="Input.ReadAsCsv" />.</summary>
    /// <param name="content">It must be complete, and lives as long as the part.</param>
    /// <param name="name">What messages call the part.</param>
    [Experimental(Experiments.LowLevel)]
    public InputFile WithContent(ScratchFile content, string name) => new(content, name, Keys, CancellationToken.None);

    /// <summary>An error that names the file.</summary>
    public BadDataException Bad(string problem) => Bad(problem, cause: null);

    /// <summary>An error that names the file, and keeps its cause.</summary>
    public BadDataException Bad(string problem, Exception? cause) => new($"{Name}: {problem}", cause);

    /// <summary>An error that names the file and a line, counted from 1.</summary>
    public BadDataException Bad(long line, string problem) => new($"{Place(line)}: {problem}");

    /// <summary>An error that names the file, a line and a column.</summary>
    public BadDataException Bad(long line, string column, string problem) => new($"{Place(line)}, column {column}: {problem}");

    internal string Place(long line) => $"{Name}, line {Display.Number(line)}";

    internal BadDataException Changed() => new($"{Name} changed while in use.");

    internal Stream OpenStored(CancellationToken cancellation) =>
        _copy?.OpenRead() ?? Detour?.Invoke(() => OpenListed(cancellation)) ?? OpenListed(cancellation);

    private Stream OpenListed(CancellationToken cancellation) => Files.OpenRead(Listed.Entry with { Length = StoredLength }, cancellation);

    private void Inspect(Stream stored, CancellationToken cancellation)
    {
        StoredLength = stored.Length;
        var start = new byte[SignatureLength];
        int count = stored.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        IsGzip = start is [0x1f, 0x8b, 0x08, _];
        if (IsGzip)
        {
            using var content = new InputReader(this, encoding: null, cancellation);
            count = content.Fill(start);
        }

        _signature = start.AsSpan(0, count).ToArray();
        Listed = Listed with { Start = new PartStart(StoredLength, IsGzip, Convert.ToHexString(_signature)) };
    }
}

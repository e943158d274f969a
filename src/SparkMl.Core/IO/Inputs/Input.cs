using System.Diagnostics;
using SparkMl.Execution;
using SparkMl.IO;

namespace SparkMl.Authoring;

/// <summary>One call to read: the files behind its path, its options, and its progress.</summary>
public sealed class Input
{
    private const string StreamName = "The stream";

    private readonly List<InputFile> _parts = [];
    private readonly List<InputFile> _emptyParts = [];
    private readonly Action<string>? _checkPath;
    private readonly HashSet<string> _warnedOf = [];
    private long _totalBytes;
    private long _finishedBytes;
    private long _partStart = Stopwatch.GetTimestamp();

    internal Input(string path, ReadOptions options, Job job, Action<string>? checkPath = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        Name = Display.Printable(path);
        FullPath = Files.SystemOf(path).FullPath(path);
        Options = options;
        Job = job with { Activity = $"Reading {Display.Printable(Path.GetFileName(Path.TrimEndingDirectorySeparator(path)))}" };
        _checkPath = checkPath;
        var listing = new PartListing(path, checkPath);
        Folders = listing.Folders;
        foreach (PartPath part in listing.Parts)
        {
            Add(new InputFile(part, job.Cancellation));
        }

        Start();
    }

    internal Input(Stream stream, ReadOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Name = StreamName;
        Options = options;
        Job = job with { Activity = "Reading a stream" };
        Add(new InputFile(stream, Name, job.Cancellation));
        Start();
    }

    /// <summary>What messages call the input.</summary>
    public string Name { get; }

    /// <summary>What overrules the guesses.</summary>
    public ReadOptions Options { get; internal set; }

    /// <summary>The threads, progress, warnings and cancellation.</summary>
    public Job Job { get; }

    /// <summary>The files that hold anything, in order. There is at least one.</summary>
    public IReadOnlyList<InputFile> Parts => _parts;

    /// <summary>The files that hold nothing, which a format with a header may take for damage.</summary>
    public IReadOnlyList<InputFile> EmptyParts => _emptyParts;

    /// <summary>The folders in which the parts were looked for.</summary>
    public IReadOnlyList<string> Folders { get; } = [];

    internal string FullPath { get; } = "";

    /// <summary>The budget for keeping rows. There is none where workers compute, since they keep rows themselves.</summary>
    internal CacheBudget? Budget => (Job.Engine as LocalEngine)?.Budget;

    /// <summary>Opens a path, has something read from it, and books the time as reading.</summary>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
    /// <exception cref="BadDataException">It holds no data.</exception>
    public static T Read<T>(string path, ReadOptions options, Job job, Func<Input, T> read)
    {
        using JobStatistics.Scope timing = job.TimeReading();
        return read(new Input(path, options, job));
    }

    /// <summary>Gives the first warning on a subject, however many parts or passes call for it.</summary>
    public void WarnOnce(string subject, string warning)
    {
        if (_warnedOf.Add(subject))
        {
            Job.Warn?.Invoke(warning);
        }
    }

    /// <summary>Warns if the user or a model names markers of missing values, which only CSV has.</summary>
    public void WarnOfUnusedMarkers()
    {
        if (MissingMarkers.GivenBy(Options) is [_, ..] markers)
        {
            Job.Warn?.Invoke($"{Name} is no CSV, so the markers of missing values, {Display.List(markers)}, are not looked for.");
        }
    }

    /// <summary>Reports how far the current part has been read, and stops if the job is cancelled.</summary>
    public void Advance(InputReader part)
    {
        Job.Report(_finishedBytes + part.StoredPosition, _totalBytes);
        Job.Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Reports that a part is done with.</summary>
    /// <param name="part">The part.</param>
    /// <param name="wasRead">Whether all of it was read, and not only a header.</param>
    public void Finish(InputFile part, bool wasRead = true)
    {
        Usage.Count(Job.Statistics, Traffic.Read, wasRead ? part.StoredLength : 0);
        Usage.Note(Job, LocalSession.Name, _partStart);
        _partStart = Stopwatch.GetTimestamp();
        _finishedBytes += part.StoredLength;
        Job.Report(_finishedBytes, _totalBytes);
    }

    /// <summary>The details that every format has, for <see cref="Frame.SourceDetails" />.</summary>
    public Dictionary<string, string> Describe(string format) => new()
    {
        ["format"] = format,
        ["files"] = Display.Number(_parts.Count),
        ["compression"] = _parts.Exists(part => part.IsGzip) ? "gzip" : "none",
    };

    internal BadDataException Empty() => new($"{Name} holds no data.");

    /// <summary>Opens a file that belongs to a part, as its labels do.</summary>
    internal InputFile OpenBeside(FileEntry file)
    {
        _checkPath?.Invoke(file.Path);
        return new InputFile(new PartPath(file, []), Job.Cancellation);
    }

    private void Add(InputFile part)
    {
        if (part.Signature.IsEmpty)
        {
            _emptyParts.Add(part);
            return;
        }

        _parts.Add(part);
        _totalBytes += part.StoredLength;
    }

    private void Start()
    {
        if (_parts.Count == 0)
        {
            throw Empty();
        }

        Job.Report(0, _totalBytes);
    }
}

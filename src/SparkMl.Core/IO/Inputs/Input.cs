using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using SparkMl.Execution;
using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>One call to read: the files behind its path, its options, and its progress.</summary>
public sealed partial class Input
{
    private const string StreamName = "The stream";

    private readonly List<InputFile> _parts = [];
    private readonly List<InputFile> _emptyParts = [];
    private readonly Listing? _listing;
    private readonly InputFile[] _files;
    private readonly Action<string>? _checkPath;
    private readonly HashSet<string> _warnedOf = [];
    private long _finishedBytes;
    private long _partStart = Stopwatch.GetTimestamp();

    internal Input(string path, ReadOptions options, Job job)
        : this(Listing.Of(path, job.Cancellation), options, job)
    {
    }

    internal Input(Listing listing, ReadOptions options, Job job, Action<string>? checkPath = null, ReadingTeam? team = null)
    {
        Name = listing.Name;
        Options = options;
        Job = job with { Activity = ActivityOf(Name) };
        Folders = listing.Folders;
        Team = team;
        _listing = listing;
        _checkPath = checkPath;
        _files = Listing.Open(listing.Parts, job.Cancellation);
        Start();
    }

    internal Input(Stream stream, ReadOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Name = StreamName;
        Options = options;
        Job = job with { Activity = "Reading a stream" };
        _files = [new InputFile(stream, Name, job.Cancellation)];
        Start();
    }

    private Input(string name, InputFile[] files, ReadOptions options, Job job)
    {
        Name = name;
        Options = options;
        Job = job;
        _files = files;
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

    /// <summary>Whether this process reads alone, or is the first of the workers that read together.</summary>
    public bool Leads => Team is not { Member: > 0 };

    /// <summary>The workers that read it, on one of them.</summary>
    internal ReadingTeam? Team { get; }

    internal bool IsShared => Team is { Size: > 1 };

    internal bool IsRemote => Files.SystemOf(_parts[0].Path).IsRemote;

    /// <summary>Whether some part is compressed or transcoded, and so cannot be entered in the middle. Then none is.</summary>
    internal bool RunsForwardOnly => _parts.Exists(part => part.IsGzip || TextFile.IsTranscoded(part, Options.Encoding));

    /// <summary>The budget for keeping rows. A driver has none, since its workers keep them.</summary>
    internal CacheBudget? Budget => Team is null ? (Job.Engine as LocalEngine)?.Budget : Team.Budget;

    /// <summary>Lets go of all that readers keep of it, as a worker does after its scan.</summary>
    internal Action? ReleaseKept { get; set; }

    /// <summary>Whether <see cref="WarnOnce" /> is ignored, because the same text will be read again.</summary>
    internal bool IsMuted { get; set; }

    internal long TotalBytes { get; private set; }

    /// <summary>How much has been read through, by all workers.</summary>
    internal long BytesRead { get; set; }

    /// <summary>Opens a path, has something read from it in this process, and books the time as reading.</summary>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
    /// <exception cref="BadDataException">It holds no data.</exception>
    public static T Read<T>(string path, ReadOptions options, Job job, Func<Input, T> read)
    {
        using JobStatistics.Scope timing = job.TimeReading();
        return read(new Input(path, options, job));
    }

    /// <summary>Reads what a format has turned its parts into, with all the judgement of the CSV reader. It gives no recipe.</summary>
    /// <param name="parts">Separated values, from <see cref="InputFile.WithContent" />.</param>
    /// <param name="options">The input's own, with the separator and whatever else the format has settled.</param>
    /// <param name="job">The input's own, or one that warns elsewhere.</param>
    /// <exception cref="BadDataException">They are no table.</exception>
    [Experimental(Experiments.LowLevel)]
    public FrameSource ReadAsCsv(IEnumerable<InputFile> parts, ReadOptions options, Job job)
    {
        var converted = new Input(Name, [.. parts], options, job);
        RememberedLayout.Apply(converted);
        return FileFormat.Csv.Open(converted);
    }

    /// <summary>Gives the first warning on a subject, however many parts, passes or workers call for it.</summary>
    public void WarnOnce(string subject, string warning)
    {
        lock (_warnedOf)
        {
            if (IsMuted || !_warnedOf.Add(subject))
            {
                return;
            }
        }

        if (Team is null)
        {
            Job.Warn?.Invoke(warning);
        }
        else
        {
            Team.Warn(subject, warning);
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

    /// <summary>Joins what this process has found with what the other workers have, in the order of the input.</summary>
    /// <remarks>All of them must call it at the same point. Their number must not change the total.</remarks>
    /// <exception cref="BadDataException">One of them has met a mistake.</exception>
    public T Merge<T>(T evidence)
        where T : class, IMergeable<T> => Team?.Merge(evidence) ?? evidence;

    /// <summary>Reports how far the current part has been read, and stops if the job is cancelled.</summary>
    public void Advance(InputReader part)
    {
        Report(_finishedBytes + part.StoredPosition);
        Job.Cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Reports that a part is done with.</summary>
    /// <param name="part">The part.</param>
    /// <param name="wasRead">Whether all of it was read, and not only a header.</param>
    public void Finish(InputFile part, bool wasRead = true)
    {
        long bytes = wasRead ? part.StoredLength : 0;
        BytesRead += bytes;
        if (Team is null)
        {
            Usage.Count(Job.Statistics, Traffic.Read, bytes);
            Usage.Note(Job, LocalSession.Name, _partStart);
        }

        _partStart = Stopwatch.GetTimestamp();
        _finishedBytes += part.StoredLength;
        Report(_finishedBytes);
    }

    /// <summary>The details that every format has, for <see cref="Frame.SourceDetails" />.</summary>
    public Dictionary<string, string> Describe(string format) => new()
    {
        ["format"] = format,
        ["files"] = Display.Number(_parts.Count),
        ["compression"] = _parts.Exists(part => part.IsGzip) ? "gzip" : "none",
    };

    internal static string ActivityOf(string name) => $"Reading {Path.GetFileName(Path.TrimEndingDirectorySeparator(name))}";

    internal BadDataException Empty() => new($"{Name} holds no data.");

    /// <summary>The files with what their starts showed, or null if no other process can open them.</summary>
    internal Listing? ListingForOthers() => _listing is null || Array.Exists(_files, file => file.IsCopy || file.Listed.IsPrivate)
        ? null
        : _listing with { Parts = Array.ConvertAll(_files, file => file.Listed) };

    /// <summary>Opens a file that lies beside a part and belongs to it, as its labels do.</summary>
    internal InputFile OpenBeside(InputFile part, FileEntry file)
    {
        _checkPath?.Invoke(file.Path);
        string name = part.Name[..^Path.GetFileName(part.Name).Length] + Display.Printable(Path.GetFileName(file.Path));
        return new InputFile(ListedPart.Of(file, []) with { Name = name }, Job.Cancellation);
    }

    // Only the first worker is heard, and the others are about as far.
    private void Report(long bytes) => Job.Report(Math.Min(TotalBytes, bytes * (Team?.Size ?? 1)), TotalBytes);

    private void Start()
    {
        double[]? shares = Team is null ? null : _listing!.Shares();
        for (int i = 0; i < _files.Length; i++)
        {
            InputFile file = _files[i];
            file.Share = shares?[i] ?? 0;
            file.Position = _parts.Count;
            (file.Signature.IsEmpty ? _emptyParts : _parts).Add(file);
            TotalBytes += file.Signature.IsEmpty ? 0 : file.StoredLength;
        }

        if (_parts.Count == 0)
        {
            throw Empty();
        }

        Job.Report(0, TotalBytes);
    }
}

using System.Diagnostics;
using SparkMl.Execution;

namespace SparkMl.IO;

/// <summary>One call to read: the files behind its path, its options, and its progress.</summary>
internal sealed class Input
{
    private readonly long _totalBytes;
    private readonly Action<string>? _checkPath;
    private readonly HashSet<string> _warnedOf = [];
    private long _finishedBytes;
    private long _partStart = Stopwatch.GetTimestamp();

    public Input(string path, ReadOptions options, Job job, Action<string>? checkPath = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        Name = Display.Printable(path);
        path = RealPath.ForOpening(path);
        checkPath?.Invoke(path);
        FullPath = path.Length > 0 ? Path.GetFullPath(path) : path;
        _checkPath = checkPath;
        Options = options;
        Job = job with { Activity = $"Reading {Display.Printable(Path.GetFileName(Path.TrimEndingDirectorySeparator(path)))}" };
        Parts = Directory.Exists(path) ? [.. ListParts(path, [])] : [Open(path)];
        Parts.RemoveAll(part => part.IsEmpty);
        if (Parts.Count == 0)
        {
            throw Empty();
        }

        foreach (InputFile part in Parts)
        {
            _totalBytes += part.StoredLength;
        }

        Job.Report(0, _totalBytes);
    }

    public string Name { get; }

    public string FullPath { get; }

    public ReadOptions Options { get; }

    public Job Job { get; }

    /// <summary>The files that hold anything, in order. There is at least one.</summary>
    public List<InputFile> Parts { get; }

    public BadDataException Empty() => new($"{Name} holds no data.");

    /// <summary>Gives the first warning on a subject, however many parts or passes call for it.</summary>
    public void WarnOnce(string subject, string warning)
    {
        if (_warnedOf.Add(subject))
        {
            Job.Warn?.Invoke(warning);
        }
    }

    /// <summary>Reports how far the current part has been read, and stops if the job is cancelled.</summary>
    public void Advance(InputStream part)
    {
        Job.Report(_finishedBytes + part.StoredPosition, _totalBytes);
        Job.Cancellation.ThrowIfCancellationRequested();
    }

    public void Finish(InputFile part, bool wasRead = true)
    {
        Usage.Count(Job.Statistics, Traffic.Read, wasRead ? part.StoredLength : 0);
        Usage.Note(Job, LocalSession.Name, _partStart);
        _partStart = Stopwatch.GetTimestamp();
        Job.Report(_finishedBytes += part.StoredLength, _totalBytes);
    }

    public InputFile Open(string path, params PartKey[] keys)
    {
        _checkPath?.Invoke(path);
        return new InputFile(path, Job.Cancellation) { Keys = keys };
    }

    /// <summary>The details that every format has.</summary>
    public Dictionary<string, string> Describe(string format) => new()
    {
        ["format"] = format,
        ["files"] = Display.Number(Parts.Count),
        ["compression"] = Parts.Exists(part => part.IsGzip) ? "gzip" : "none",
    };

    private IEnumerable<InputFile> ListParts(string folder, PartKey[] keys)
    {
        _checkPath?.Invoke(folder);
        return Directory.GetFileSystemEntries(folder).Where(path => Path.GetFileName(path)[0] is not ('_' or '.'))
            .Order(StringComparer.Ordinal)
            .SelectMany(path => Directory.Exists(path) ? ListParts(path, [.. keys, PartKey.Of(path, keys.Length)]) : [Open(path, keys)]);
    }
}

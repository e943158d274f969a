using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using ArrowSchema = Apache.Arrow.Schema;

namespace SparkMl.Arrow;

/// <summary>One IPC file or stream. Once it has been scanned, any run of its batches can be read on any thread.</summary>
internal sealed class IpcPart(InputFile file)
{
    private const int EndMarkLength = 8;

    private static readonly ArrayAllocator Allocator = new();
    private static readonly CompressionCodecFactory Codecs = new();

    // A file's footer lists its batches. A stream has none, so their places are noted here.
    private readonly List<long> _starts = [];

    // Any message of a stream may change a dictionary, so batches that have one are copied, each as a stream of its own.
    private readonly Lazy<ScratchFile> _copies = new(() => new ScratchFile("a copy of the rows"));

    public InputFile File => file;

    private bool IsStream => file.Signature is [0xff, ..];

    /// <summary>Goes through all batches in order.</summary>
    /// <param name="input">Is warned of a stream that may be cut short.</param>
    /// <param name="start">Gets the columns first.</param>
    /// <param name="take">Gets each batch.</param>
    public void Scan(Input input, Action<ArrowSchema> start, Action<RecordBatch> take) => Guard(() =>
    {
        using Stream content = file.OpenUnpacked(input.Job.Cancellation);
        using ArrowStreamReader reader = IsStream ? StreamReaderOf(content) : FileReaderOf(content);
        start(reader.Schema);
        long position = content.Position;
        while (reader.ReadNextRecordBatch() is { } batch)
        {
            input.Job.Cancellation.ThrowIfCancellationRequested();
            take(Checked(batch));
            if (IsStream)
            {
                _starts.Add(batch.Arrays.Any(array => HasDictionary(array.Data)) ? Copy(batch) : position);
                position = content.Position;
            }
        }

        if (IsStream)
        {
            CheckEnd(input, content, position);
        }
    });

    /// <summary>Reads some batches again.</summary>
    public void Read(int first, int count, Action<RecordBatch> take, CancellationToken cancellation) => Guard(() =>
    {
        using Stream content = _copies.IsValueCreated ? _copies.Value.OpenRead() : file.OpenUnpacked(cancellation);
        using ArrowStreamReader reader = IsStream ? StreamReaderOf(content) : FileReaderOf(content);
        _ = reader.Schema;
        for (int index = first; index < first + count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            take(reader is ArrowFileReader listed
                ? listed.ReadRecordBatchAsync(index, cancellation).AsTask().GetAwaiter().GetResult()
                : ReadAt(_starts[index], content, reader));
        }
    });

    private static ArrowStreamReader StreamReaderOf(Stream content) => new(content, Allocator, Codecs, leaveOpen: true);

    private static ArrowFileReader FileReaderOf(Stream content) => new(content, Allocator, Codecs, leaveOpen: true);

    private static bool HasDictionary(ArrayData data) => data.Dictionary is not null || data.Children?.Any(HasDictionary) == true;

    private static RecordBatch Checked(RecordBatch batch) =>
        batch.ColumnCount == batch.Schema.FieldsList.Count && batch.Arrays.All(array => array.Length == batch.Length)
            ? batch
            : throw new InvalidDataException("The columns of a batch differ in length.");

    private RecordBatch ReadAt(long position, Stream content, ArrowStreamReader reader)
    {
        content.Position = position;
        using ArrowStreamReader? own = _copies.IsValueCreated ? StreamReaderOf(content) : null;
        return (own ?? reader).ReadNextRecordBatch();
    }

    private long Copy(RecordBatch batch)
    {
        long position = _copies.Value.Length;
        using var writer = new ArrowStreamWriter(new BufferedStream(_copies.Value.OpenWrite()), batch.Schema);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return position;
    }

    // The mark at a stream's end is optional, so a cut between two batches cannot be told for sure.
    private void CheckEnd(Input input, Stream content, long endOfBatches)
    {
        if (content.Position < content.Length)
        {
            throw file.Bad("more data follows the end of its Arrow stream. Give each stream a file of its own.");
        }

        if (content.Length - endOfBatches < EndMarkLength)
        {
            input.WarnOnce("end", $"{file.Name} lacks the mark that ends an Arrow stream, so it may be cut short.");
        }
    }

    // Arrow's readers check little, so damage shows as almost any exception.
    private void Guard(Action read)
    {
        try
        {
            read();
        }
        catch (Exception error)
            when (error is EndOfStreamException or not (SparkMlException or IOException or UnauthorizedAccessException
                or OperationCanceledException))
        {
            throw file.Bad($"it is cut short, damaged, or Arrow of a kind that cannot be read: {Display.Printable(error.Message)}", error);
        }
    }
}

using System.Buffers;
using Apache.Arrow;
using Apache.Arrow.Ipc;

namespace SparkMl.Arrow;

/// <summary>Keeps a table's record batches on disk, and reads any run of its rows as our columns.</summary>
/// <remarks>One thread adds the batches. Afterwards, any number may read.</remarks>
/// <param name="sparkSchema">Spark's schema as JSON, for the metadata of its columns.</param>
public sealed class ArrowSpool(string? sparkSchema = null) : IDisposable
{
    // A piece is decoded whole, so it must be small beside a partition.
    private const long BytesPerPiece = 1 << 21;

    private readonly ScratchFile _file = new("a copy of the rows");
    private readonly MemoryStream _encoded = new();
    private readonly List<long> _rowStarts = [0];
    private readonly List<long> _byteStarts = [0];

    /// <summary>What the batches so far tell.</summary>
    public ArrowSurvey Survey { get; private set; } = ArrowSurvey.None;

    /// <summary>The number of rows.</summary>
    public long RowCount => Survey.RowCount;

    /// <summary>Copies a batch. One without rows still tells the columns.</summary>
    /// <exception cref="BadDataException">Its columns differ from those of the first.</exception>
    /// <exception cref="IOException">The folder for temporary files is full.</exception>
    public void Add(RecordBatch batch)
    {
        Survey = (Survey == ArrowSurvey.None ? ArrowSurvey.Start(batch.Schema, sparkSchema) : Survey).Add(batch);
        long pieces = 1 + (batch.Arrays.Sum(array => BytesOf(array.Data)) / BytesPerPiece);
        int step = (int)((batch.Length + pieces - 1) / pieces);
        for (int first = 0; first < batch.Length; first += step)
        {
            Append(pieces == 1 ? batch : batch.Slice(first, Math.Min(step, batch.Length - first)));
        }
    }

    /// <summary>A frame of all rows, which then needs the spool. The disk is freed when the frame has been collected.</summary>
    /// <param name="name">What messages call the table.</param>
    /// <param name="options">Only its expected columns and its format of dates apply.</param>
    /// <param name="job">Is warned of columns that are left out.</param>
    /// <exception cref="BadDataException">There was no batch, or no column can be read.</exception>
    public Frame ToFrame(string name, ReadOptions? options = null, Job? job = null)
    {
        job ??= Job.Default;
        if (options?.Missing is [_, ..] markers)
        {
            job.Warn?.Invoke($"{name} is no CSV, so the markers of missing values, {Display.List(markers)}, are not looked for.");
        }

        ArrowLayout layout = Survey.Describe(name, options ?? new(), job, test => Any(test, job.Cancellation));
        return Frame.From(new SpoolSource(this, layout, layout.Schema));
    }

    /// <summary>Reads a run of rows.</summary>
    /// <param name="layout">That of the whole table, of which this spool may hold only a part.</param>
    /// <param name="firstRow">The first row, counted within this spool.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="columns">The names of the columns, or null for all.</param>
    /// <param name="rowsBefore">How many rows of the table come before this spool, for errors to count from.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="BadDataException">A row cannot be read, such as a vector of another length.</exception>
    public Column[] Read(
        ArrowLayout layout,
        long firstRow,
        int count,
        IEnumerable<string>? columns = null,
        long rowsBefore = 0,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, RowCount - firstRow);
        Schema wanted = columns is null ? layout.Schema : new(columns.Select(name => layout.Schema[name]));
        if (count == 0)
        {
            return [.. wanted.Select(Column.Empty)];
        }

        return RowRuns.Cut(_rowStarts, firstRow, count, piece =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Decode(piece, batch => layout.Read(batch, wanted, rowsBefore + _rowStarts[piece]));
        });
    }

    /// <summary>Frees the disk.</summary>
    public void Dispose()
    {
        _file.Dispose();
        _encoded.Dispose();
    }

    private static long BytesOf(ArrayData data) => data.Buffers.Sum(buffer => (long)buffer.Length) + (data.Children?.Sum(BytesOf) ?? 0);

    private void Append(RecordBatch piece)
    {
        using var writer = new ArrowStreamWriter(_encoded, piece.Schema, leaveOpen: true);
        _encoded.SetLength(0);
        writer.WriteRecordBatch(piece);
        writer.WriteEnd();
        _file.Append(_encoded.GetBuffer().AsSpan(0, (int)_encoded.Length));
        _rowStarts.Add(_rowStarts[^1] + piece.Length);
        _byteStarts.Add(_file.Length);
    }

    private bool Any(Func<RecordBatch, bool> test, CancellationToken cancellation) =>
        Enumerable.Range(0, _rowStarts.Count - 1).Any(piece =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Decode(piece, test);
        });

    /// <summary>Hands a piece to a function, which must copy whatever it keeps.</summary>
    private T Decode<T>(int piece, Func<RecordBatch, T> take)
    {
        int length = checked((int)(_byteStarts[piece + 1] - _byteStarts[piece]));
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(length);
        using Stream file = _file.OpenRead();
        file.Position = _byteStarts[piece];
        file.ReadExactly(buffer.Memory.Span[..length]);
        using var reader = new ArrowStreamReader(buffer.Memory[..length]);
        using RecordBatch batch = reader.ReadNextRecordBatch();
        return take(batch);
    }
}

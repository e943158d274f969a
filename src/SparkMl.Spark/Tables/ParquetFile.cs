using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp;
using ParquetSharp.Arrow;
using ParquetSharp.IO;
using SparkMl.IO;
using ArrowSchema = Apache.Arrow.Schema;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace SparkMl.Spark;

/// <summary>How a file's pages become Arrow's arrays. It is fixed when the file is opened.</summary>
internal sealed record Decoding
{
    public int BatchRows { get; init; } = 1 << 16;

    /// <summary>The leaves whose text stays a dictionary, so that each entry is decoded once.</summary>
    public int[] DictionaryLeaves { get; init; } = [];

    /// <summary>The unit of the old timestamps of 96 bits, which 64 cannot hold both finely and far.</summary>
    public ArrowUnit Int96Unit { get; init; } = ArrowUnit.Microsecond;
}

/// <summary>An open Parquet file, for one thread. Whatever goes wrong in it is an error that names it.</summary>
internal sealed class ParquetFile : IDisposable
{
    public const int MaxValuesPerChunk = 1 << 29;

    private const int BufferBytes = 1 << 20;

    private readonly InputFile _file;
    private readonly ParquetInput _input;
    private ManagedRandomAccessFile? _source;
    private FileReader? _arrow;
    private ParquetFileReader? _parquet;

    public ParquetFile(InputFile file, Decoding? decoding = null, byte[]? footer = null)
    {
        if (file.IsGzip)
        {
            throw file.Bad("Parquet compresses itself, and cannot be read inside gzip. Unpack the file.");
        }

        decoding ??= new Decoding();
        Int96Unit = decoding.Int96Unit;
        _file = file;
        _input = new ParquetInput(file, footer);
        try
        {
            GroupCount = Guard(() => Open(decoding));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int GroupCount { get; }

    public ArrowUnit Int96Unit { get; }

    /// <summary>The footer, for opening the file again, if it is worth keeping.</summary>
    public byte[]? RemoteFooter => IsRemote ? _input.Footer : null;

    private bool IsRemote => Files.SystemOf(_file.Path).IsRemote;

    public ArrowSchema ReadSchema() => Guard(() => _arrow!.Schema);

    /// <summary>What the writer noted beside the schema, as Spark and pandas do.</summary>
    public IReadOnlyDictionary<string, string> ReadNotes() => Guard(() => _parquet!.FileMetaData.KeyValueMetadata);

    /// <summary>Asks for what Parquet's own schema says of a leaf.</summary>
    public T Describe<T>(int leaf, Func<ColumnDescriptor, T> ask) => Guard(() => ask(_parquet!.FileMetaData.Schema.Column(leaf)));

    public int RowsOf(int group) => Guard(() =>
    {
        using RowGroupReader reader = _parquet!.RowGroup(group);
        long rows = reader.MetaData.NumRows;
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        return rows <= MaxValuesPerChunk ? (int)rows : throw TooLarge("rows");
    });

    public LeafShape[] ReadLeaves() => Guard(() =>
    {
        SchemaDescriptor schema = _parquet!.FileMetaData.Schema;
        return Enumerable.Range(0, schema.NumColumns).Select(leaf => LeafShape.Of(schema.Column(leaf))).ToArray();
    });

    /// <summary>Where each group's chunks start, or null if Arrow is to read them all.</summary>
    /// <remarks>It does so where each read is a round trip, since it fetches many columns at once.</remarks>
    public long[][]? FindStarts() => IsRemote ? null : ChunkStarts.Find(_input.Footer);

    /// <summary>A row group's chunks, one for each leaf.</summary>
    public ColumnChunk[] ChunksOf(int group, long[]? starts) => Guard(() =>
    {
        using RowGroupReader reader = _parquet!.RowGroup(group);
        var chunks = new ColumnChunk[_parquet.FileMetaData.NumColumns];
        for (int leaf = 0; leaf < chunks.Length; leaf++)
        {
            using ColumnChunkMetaData chunk = reader.MetaData.GetColumnChunkMetaData(leaf);
            chunks[leaf] = ColumnChunk.Of(chunk, starts?.Length == chunks.Length ? starts[leaf] : null);
        }

        return chunks;
    });

    /// <summary>Reads a row group a batch at a time.</summary>
    /// <param name="group">The row group.</param>
    /// <param name="leaves">The leaves to fetch, or null for all.</param>
    /// <param name="take">Copies what it needs of a batch, which is freed afterwards. It returns whether to go on.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public void Read(int group, int[]? leaves, Func<RecordBatch, bool> take, CancellationToken cancellation) => Guard(() =>
    {
        _input.Cancellation = cancellation;
        CheckSizes(group, leaves);
        long rows = 0;
        using IArrowArrayStream batches = _arrow!.GetRecordBatchReader([group], leaves);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            using RecordBatch? batch = batches.ReadNextRecordBatchAsync(CancellationToken.None).AsTask().GetAwaiter().GetResult();
            if (batch is null)
            {
                return rows == RowsOf(group) ? rows : throw new InvalidDataException("A column and its row group differ in length.");
            }

            rows += batch.Length;
            if (!take(batch))
            {
                return rows;
            }
        }
    });

    public void Dispose()
    {
        _parquet?.Dispose();
        _arrow?.Dispose();
        _source?.Dispose();
        _input.Dispose();
    }

    private int Open(Decoding decoding)
    {
        using var pages = ReaderProperties.GetDefaultReaderProperties();
        pages.EnablePageChecksumVerification();
        pages.EnableBufferedStream();
        pages.BufferSize = BufferBytes;
        pages.SetFooterReadSize(ParquetInput.TrailerBytes);

        // All the work stays on the calling thread, so that a job's own threads are all that it uses.
        using var arrays = ArrowReaderProperties.GetDefault();
        arrays.UseThreads = false;
        arrays.ArrowExtensionEnabled = true;
        arrays.BatchSize = decoding.BatchRows;
        arrays.CoerceInt96TimestampUnit = decoding.Int96Unit;

        // This fetches neighbouring columns in one read, where each read is a round trip.
        arrays.PreBuffer = IsRemote;
        foreach (int leaf in decoding.DictionaryLeaves)
        {
            arrays.SetReadDictionary(leaf, true);
        }

        _source = new ManagedRandomAccessFile(_input, leaveOpen: true);
        _arrow = new FileReader(_source, pages, arrays);
        _parquet = _arrow.ParquetReader;
        return _arrow.NumRowGroups;
    }

    private void CheckSizes(int group, int[]? leaves)
    {
        using RowGroupReader reader = _parquet!.RowGroup(group);
        SchemaDescriptor schema = _parquet.FileMetaData.Schema;
        foreach (int leaf in leaves ?? Enumerable.Range(0, schema.NumColumns))
        {
            using ColumnChunkMetaData chunk = reader.MetaData.GetColumnChunkMetaData(leaf);
            if (chunk.NumValues > MaxValuesPerChunk)
            {
                throw TooLarge($"values in {Display.Quote(schema.ColumnRoot(leaf).Name)}");
            }

            // Arrow stops at the rows that the group claims, even where a column has more.
            if (schema.Column(leaf).MaxRepetitionLevel == 0 && chunk.NumValues != reader.MetaData.NumRows)
            {
                throw new InvalidDataException("A column and its row group differ in length.");
            }
        }
    }

    private BadDataException TooLarge(string what) =>
        _file.Bad($"a row group has more than {Display.Count(MaxValuesPerChunk)} {what}. Write smaller ones.");

    private T Guard<T>(Func<T> read)
    {
        try
        {
            T result = read();
            _input.Failure?.Throw();
            return result;
        }
        catch (Exception error) when (!ParquetErrors.SpeaksForItself(error))
        {
            _input.Failure?.Throw();
            throw ParquetErrors.Explain(error, _file);
        }
    }
}

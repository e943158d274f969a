using SparkMl.Arrow;

namespace SparkMl.DuckDb;

/// <summary>Makes a frame of a result. Threads take turns to fetch a partition's worth of chunks, and copy them side by side.</summary>
internal sealed class ResultReader(Result result, ResultColumn[] columns, BlockStore blocks, CancellationToken cancellation)
{
    /// <summary>What messages call the table.</summary>
    public const string Name = "The query's result";

    // Copying takes a fraction of the time of even a plain scan.
    private const int QueryThreadsPerReader = 4;

    private readonly Lock _gate = new();
    private Chunk? _chunk;
    private int _rowsTaken;
    private long _rowCount;
    private volatile bool _isOver;

    public static Frame Read(Result result, ResultColumn[] columns, int queryThreads, Job job)
    {
        var blocks = new BlockStore(job.Engine, "the query's result");
        var reader = new ResultReader(result, columns, blocks, job.Cancellation);
        try
        {
            job.Cpu.For(Math.Min(job.Cpu.Threads, 2 + (queryThreads / QueryThreadsPerReader)), _ => reader.ReadBlocks());
            job.Cancellation.ThrowIfCancellationRequested();
            IReadOnlyList<Field> fields = new ArrowTyping(Name, new ReadOptions(), job).Describe(columns, new Dictionary<string, string>());
            var schema = new Schema(fields.Zip(columns, (field, column) => column.IsRowName ? field with { IsRowName = true } : field));
            return blocks.ToFrame(schema, "sql", (position, rows) => columns[position].Widen(rows));
        }
        catch
        {
            reader._chunk?.Dispose();
            blocks.Dispose();
            throw;
        }
    }

    private void ReadBlocks()
    {
        List<Piece> pieces = [];
        try
        {
            while (TryFetch(pieces, out long firstRow))
            {
                blocks.Add(firstRow, Copy(pieces, firstRow));
                Release(pieces);
            }
        }
        finally
        {
            _isOver = true;
            Release(pieces);
        }
    }

    private bool TryFetch(List<Piece> pieces, out long firstRow)
    {
        lock (_gate)
        {
            cancellation.ThrowIfCancellationRequested();
            firstRow = _rowCount;
            while (CurrentChunk() is { } chunk && RowsPerBlock() - (int)(_rowCount - firstRow) is > 0 and int room)
            {
                var piece = new Piece(chunk.Share(), _rowsTaken, Math.Min(room, chunk.RowCount - _rowsTaken));
                pieces.Add(piece);
                _rowsTaken += piece.RowCount;
                _rowCount += piece.RowCount;
            }

            return pieces.Count > 0;
        }
    }

    /// <summary>The chunk that holds the next row, or null if there is none.</summary>
    private Chunk? CurrentChunk()
    {
        while (!_isOver && (_chunk is null || _rowsTaken == _chunk.RowCount))
        {
            _chunk?.Dispose();
            _chunk = null;
            _rowsTaken = 0;
            Fetch();
        }

        return _isOver ? null : _chunk;
    }

    private void Fetch()
    {
        try
        {
            _chunk = result.Fetch();
        }
        finally
        {
            // After an error, a second thread must not fetch again and report another.
            if (_chunk is null)
            {
                _isOver = true;
            }
        }

        for (int position = 0; _chunk is not null && position < columns.Length; position++)
        {
            columns[position].Measure(_chunk, position);
        }
    }

    private int RowsPerBlock() => FrameSource.RowsPerPartition(columns.Sum(column => (long)column.Width));

    private Column[] Copy(List<Piece> pieces, long firstRow)
    {
        int rowCount = pieces.Sum(piece => piece.RowCount);
        var copies = new Column[columns.Length];
        var vectors = new DuckVector[pieces.Count];
        for (int position = 0; position < copies.Length; position++)
        {
            for (int i = 0; i < vectors.Length; i++)
            {
                vectors[i] = pieces[i].Chunk.VectorAt(position, pieces[i].FirstRow, pieces[i].RowCount);
            }

            copies[position] = columns[position].Read(vectors, rowCount, firstRow);
        }

        return copies;
    }

    private static void Release(List<Piece> pieces)
    {
        pieces.ForEach(piece => piece.Chunk.Dispose());
        pieces.Clear();
    }

    private sealed record Piece(Chunk Chunk, int FirstRow, int RowCount);
}

using System.Data.Common;

namespace SparkMl.IO;

/// <summary>Copies a reader's rows into a store, a partition's worth at a time.</summary>
internal sealed class DbTable : IDisposable
{
    /// <summary>What messages call the table.</summary>
    public const string Name = "The query's result";

    private readonly DbColumnCopy[] _columns;
    private readonly Job _job;
    private readonly BlockStore _blocks;
    private readonly JobStatistics.Scope _timing;
    private long _storedRows;
    private int _waitingRows;
    private bool _isHandedOver;

    public DbTable(DbDataReader reader, ReadOptions options, Job job)
    {
        ArgumentNullException.ThrowIfNull(reader);
        job.Cancellation.ThrowIfCancellationRequested();
        if (reader.IsClosed || reader.FieldCount <= 0)
        {
            throw new BadDataException(reader.IsClosed
                ? "The data reader is closed. Read the frame before the reader or its connection is disposed."
                : $"{Name} has no columns. Pass the reader of a statement that gives rows, such as SELECT.");
        }

        string[] names = ColumnNames.MakeUnique([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)]);
        _columns = [.. names.Select((name, ordinal) => new DbColumnCopy(reader, ordinal, name, options))];
        _job = job;
        _blocks = new BlockStore(job.Engine, "the query's result");
        _timing = job.TimeReading();
    }

    /// <summary>Copies the row on which the reader stands. It takes each cell once and in order, as sequential access demands.</summary>
    public void AddRow()
    {
        _job.Cancellation.ThrowIfCancellationRequested();
        long width = 0;
        foreach (DbColumnCopy column in _columns)
        {
            column.AddCell(_storedRows + _waitingRows, _waitingRows);
            width += column.Width;
        }

        _waitingRows++;
        if (_waitingRows >= FrameSource.RowsPerPartition(width))
        {
            Store();
        }
    }

    public Frame ToFrame()
    {
        Store();
        DbColumnCopy[] leftOut = Array.FindAll(_columns, column => column.Problem is not null);
        if (leftOut.Length == _columns.Length)
        {
            throw new BadDataException($"{Name} has no column that can be read. {Display.Quote(leftOut[0].Name)}: {leftOut[0].Problem}");
        }

        foreach (DbColumnCopy column in leftOut)
        {
            Warn($"Column {Display.Quote(column.Name)} is left out: {column.Problem}");
        }

        Frame frame = Assemble(_blocks, Array.ConvertAll(_columns, column => column.Finish(Warn)));
        _isHandedOver = true;
        return leftOut.Length == 0 ? frame : frame.Drop(leftOut.Select(column => column.Name));
    }

    public void Dispose()
    {
        _timing.Dispose();
        if (!_isHandedOver)
        {
            _blocks.Dispose();
        }
    }

    // It is static, so that the frame keeps neither the reader nor the job alive.
    private static Frame Assemble(BlockStore blocks, DbOutcome[] columns) =>
        blocks.ToFrame(new Schema(columns.Select(column => column.Field)), "database", (position, rows) => columns[position].Unify(rows));

    private void Store()
    {
        // The first vector may come after many rows without one, which are then too wide for one block.
        int step = FrameSource.RowsPerPartition(_columns.Sum(column => (long)column.Width));
        for (int first = 0; first < _waitingRows; first += step)
        {
            int count = Math.Min(step, _waitingRows - first);
            _blocks.Add(_storedRows + first, Array.ConvertAll(_columns, column => column.Build(first, count)));
        }

        Array.ForEach(_columns, column => column.Clear());
        _storedRows += _waitingRows;
        _waitingRows = 0;
    }

    private void Warn(string warning) => _job.Warn?.Invoke($"{Name}: {warning}");
}

using static DuckDB.NET.Native.NativeMethods;

namespace SparkMl.DuckDb;

/// <summary>One pass of DuckDB over some columns of a frame.</summary>
/// <remarks>Chunks run across the ends of partitions, since a join's order follows its chunks, and must not depend on those.</remarks>
internal sealed class FrameScan : IDisposable
{
    private readonly FrameTable _table;
    private readonly Schema _schema;
    private readonly int[] _sources;
    private readonly int _rowsPerChunk;
    private readonly PartitionPuller _partitions;
    private Partition? _current;
    private int _rowsTaken;

    /// <param name="table">What is read.</param>
    /// <param name="frame">Its rows.</param>
    /// <param name="columns">The column for each of DuckDB's vectors.</param>
    /// <param name="job">Computes the partitions.</param>
    public FrameScan(FrameTable table, Frame frame, string[] columns, Job job)
    {
        Frame needed = frame.Select(columns.Distinct());
        _table = table;
        _schema = needed.Schema;
        _sources = Array.ConvertAll(columns, _schema.IndexOf);
        _rowsPerChunk = Math.Min((int)Helpers.DuckDBVectorSize(), FrameSource.RowsPerPartition(_schema.Sum(field => (long)field.Width)));
        _partitions = new PartitionPuller(needed, job);
    }

    /// <summary>Writes the next rows, and returns how many. That is 0 after the last.</summary>
    public int Fill(DuckDBDataChunk chunk)
    {
        Partition rows = NextRows();
        for (int vector = 0; vector < _sources.Length && rows.RowCount > 0; vector++)
        {
            int column = _sources[vector];
            var target = new DuckVector(DataChunks.DuckDBDataChunkGetVector(chunk, vector), 0, rows.RowCount);
            _table.CheckForCodes(rows, column);
            VectorWriting.Write(rows.Values(column), _schema[column].Type, target);
        }

        return rows.RowCount;
    }

    public void Dispose() => _partitions.Dispose();

    private Partition NextRows()
    {
        List<Partition> parts = [];
        int room = _rowsPerChunk;
        while (room > 0 && CurrentPartition() is { } partition)
        {
            int count = Math.Min(room, partition.RowCount - _rowsTaken);
            parts.Add(partition.Slice(_rowsTaken, count));
            _rowsTaken += count;
            room -= count;
        }

        return Partition.Concat(_schema, parts);
    }

    /// <summary>The partition that holds the next row, or null if there is none.</summary>
    private Partition? CurrentPartition()
    {
        while (_current is null || _rowsTaken == _current.RowCount)
        {
            _current = _partitions.Next();
            _rowsTaken = 0;
            if (_current is null)
            {
                return null;
            }
        }

        return _current;
    }
}

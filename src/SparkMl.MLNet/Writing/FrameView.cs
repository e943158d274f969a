using System.Collections.Concurrent;

namespace SparkMl.MLNet;

/// <summary>A frame as a data view.</summary>
internal sealed class FrameView : IDataView
{
    private readonly Job _job;
    private readonly OutColumn[] _columns;

    public FrameView(Frame frame, HashSet<string> exact, Job job)
    {
        // A trainer makes many passes, which all find the same.
        ConcurrentDictionary<string, bool> given = [];
        void WarnOnce(string warning)
        {
            if (given.TryAdd(warning, true))
            {
                job.Warn?.Invoke(warning);
            }
        }

        Frame = frame;
        _job = job with { Warn = WarnOnce };
        _columns = [.. frame.Schema.Select(column => new FrameTypes(column, WarnOnce).Write(exact.Contains(column.Name)))];
        Schema = OutColumn.Append([], _columns);
    }

    public Frame Frame { get; }

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    public long? GetRowCount() => Frame.KnownRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this, Getters.Mark(Schema, columnsNeeded));

    // The engine already computes partitions on all threads.
    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded, rand)];

    private sealed class Cursor : DataViewRowCursor
    {
        private readonly FrameView _view;
        private readonly bool[] _active;
        private readonly PartitionPuller _partitions;
        private readonly PartitionCells _cells;
        private int _rowCount;
        private long _position = -1;
        private bool _isOver;

        public Cursor(FrameView view, bool[] active)
        {
            Frame needed = view.Frame.Select(view.Frame.Schema.Names.Where((_, i) => active[i]));
            _view = view;
            _active = active;
            _partitions = new PartitionPuller(needed, view._job);
            _cells = new PartitionCells(needed.Schema);
        }

        public override DataViewSchema Schema => _view.Schema;

        public override long Position => _isOver ? -1 : _position;

        public override long Batch => 0;

        public override bool IsColumnActive(DataViewSchema.Column column) => _active[column.Index];

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref id) => id = Position >= 0 ? new DataViewRowId((ulong)_position, 0) : throw Getters.NoRow();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            this.RequireActive(column);
            return Getters.Cast<TValue>(_view._columns[column.Index].CreateGetter(_cells), column);
        }

        public override bool MoveNext()
        {
            _position++;
            _cells.Row++;
            while (!_isOver && _cells.Row >= _rowCount)
            {
                Partition? rows = _partitions.Next();
                _cells.MoveTo(rows);
                _rowCount = rows?.RowCount ?? 0;
                _isOver = rows is null;
            }

            return !_isOver;
        }

        protected override void Dispose(bool disposing)
        {
            _isOver = true;
            _partitions.Dispose();
            base.Dispose(disposing);
        }
    }
}

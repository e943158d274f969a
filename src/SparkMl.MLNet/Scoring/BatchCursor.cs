namespace SparkMl.MLNet;

/// <summary>Reads a batch of its input ahead, scores that as a frame, and then gives its rows one by one.</summary>
internal sealed class BatchCursor : DataViewRowCursor
{
    public const int MostRows = 1 << 13;

    private const int MostValues = 1 << 21;

    private readonly BoundModel _model;
    private readonly DataViewRowCursor _input;
    private readonly bool[] _active;
    private readonly Func<Partition, Partition> _score;
    private readonly Dictionary<int, HeldColumn> _held;
    private readonly HeldValues<DataViewRowId> _ids;
    private readonly PartitionCells _cells;
    private Partition? _outputs;
    private int _nextOutput;
    private int _rowCount;
    private int _row = -1;
    private long _rowsBefore;
    private bool _isInputOver;

    public BatchCursor(BoundModel model, DataViewRowCursor input, bool[] active, Func<Partition, Partition> score)
    {
        _model = model;
        _input = input;
        _active = active;
        _score = score;
        _held = model.PassedOn(active).ToDictionary(column => column.Index, column => HeldColumn.Of(input, column));
        _ids = new HeldValues<DataViewRowId>(input.GetIdGetter());
        _cells = new PartitionCells(model.Model.Outputs);
    }

    public override DataViewSchema Schema => _model.OutputSchema;

    public override long Position => _outputs is null ? -1 : _rowsBefore + _row;

    public override long Batch => 0;

    public override bool IsColumnActive(DataViewSchema.Column column) => _active[column.Index];

    public override ValueGetter<DataViewRowId> GetIdGetter() => _ids.CreateGetter(CurrentRow);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        this.RequireActive(column);
        int added = column.Index - _model.InputSchema.Count;
        Delegate getter = added < 0 ? _held[column.Index].CreateGetter(CurrentRow) : _model.Added[added].CreateGetter(_cells);
        return Getters.Cast<TValue>(getter, column);
    }

    public override bool MoveNext()
    {
        _row++;
        if (_row >= _rowCount)
        {
            ScoreNextBatch();
        }

        if (_outputs is null)
        {
            return false;
        }

        // A row that the model skipped keeps its place, as it must for a single row.
        bool isKept = _nextOutput < _outputs.RowCount && _outputs.SourceRow(_nextOutput) == _row;
        _cells.Row = isKept ? _nextOutput : PartitionCells.Skipped;
        _nextOutput += isKept ? 1 : 0;
        return true;
    }

    protected override void Dispose(bool disposing)
    {
        _input.Dispose();
        base.Dispose(disposing);
    }

    private int CurrentRow() => _outputs is null ? throw Getters.NoRow() : _row;

    private void ScoreNextBatch()
    {
        _rowsBefore += _rowCount;
        _row = 0;
        _nextOutput = 0;
        _outputs = null;
        _cells.MoveTo(null);
        Partition inputs = ReadBatch();
        _rowCount = inputs.RowCount;
        try
        {
            _outputs = _rowCount > 0 ? _score(inputs) : null;
        }
        catch (BadDataException error) when (_rowsBefore > 0)
        {
            throw new BadDataException($"After the first {Display.Count(_rowsBefore, "row")}: {error.Message}", error);
        }

        _cells.MoveTo(_outputs);
    }

    private Partition ReadBatch()
    {
        int expectedRows = _isInputOver ? 0 : MostRows;
        IColumnCollector[] collectors = Array.ConvertAll(_model.Inputs, column => column.Collect(_input, expectedRows));
        long values = 0;
        for (int row = 0; row < MostRows && values < MostValues && MoveInput(); row++)
        {
            _ids.Hold(row);
            foreach (HeldColumn column in _held.Values)
            {
                values += column.Hold(row);
            }

            foreach (IColumnCollector collector in collectors)
            {
                values += collector.Add();
            }
        }

        return new Partition(ViewLayout.SchemaOf(_model.Inputs), collectors.Select(collector => collector.Build()));
    }

    private bool MoveInput()
    {
        _isInputOver = _isInputOver || !_input.MoveNext();
        return !_isInputOver;
    }
}

namespace SparkMl;

/// <summary>Shows the rows of a batch to a stage one at a time.</summary>
internal sealed class RowCursor
{
    private readonly Partition _batch;
    private readonly Cell[] _inputs;
    private readonly Cell[] _outputs;
    private readonly RowValues _values;
    private readonly StageRow _row;

    public RowCursor(RowTransformer stage, Partition inputs)
    {
        var layout = new RowLayout();
        _batch = inputs;
        _inputs = layout.Add(inputs.Schema);
        _outputs = layout.Add(stage.Outputs);
        _values = new RowValues(layout);
        _row = new StageRow(_values, _inputs, _outputs);
    }

    public StageRow MoveTo(int row)
    {
        for (int i = 0; i < _inputs.Length; i++)
        {
            if (_inputs[i].IsText)
            {
                _values.Text(_inputs[i]) = _batch.Texts(i)[row];
            }
            else
            {
                _batch.Numbers(i).Read(row, _values.Numbers(_inputs[i]));
            }
        }

        return _row;
    }

    public Column[] MapAll(Action<StageRow> map, CancellationToken cancellation)
    {
        int rowCount = _batch.RowCount;
        Array[] results = Array.ConvertAll(
            _outputs, cell => cell.IsText ? new string?[rowCount] : (Array)new double[NumericColumn.CheckedSize(rowCount, cell.Width)]);
        for (int row = 0; row < rowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                map(MoveTo(row));
            }
            catch (BadDataException error)
            {
                throw _batch.BadRow(row, error.Message);
            }

            StoreOutputs(results, row);
        }

        return [.. results.Zip(_outputs, ToColumn)];
    }

    private static Column ToColumn(Array values, Cell cell) =>
        values is double[] numbers ? NumericColumn.Of(numbers, cell.Width) : new TextColumn((string?[])values);

    private void StoreOutputs(Array[] results, int row)
    {
        for (int i = 0; i < results.Length; i++)
        {
            if (results[i] is double[] numbers)
            {
                _values.Numbers(_outputs[i]).CopyTo(numbers.AsSpan(row * _outputs[i].Width));
            }
            else
            {
                ((string?[])results[i])[row] = _values.Text(_outputs[i]);
            }
        }
    }
}

namespace SparkMl;

/// <summary>Shows the rows of a batch to a stage one at a time.</summary>
internal sealed class RowCursor
{
    private readonly Partition _batch;
    private readonly Cell[] _inputs;
    private readonly Cell[] _outputs;
    private readonly Column[] _columns;
    private readonly RowValues _values;
    private readonly StageRow _row;

    public RowCursor(RowTransformer stage, Partition inputs)
    {
        var layout = new RowLayout();
        _batch = inputs;
        _inputs = layout.Add(inputs.Schema);
        _outputs = layout.Add(stage.Outputs);
        _columns = new Column[_inputs.Length];
        for (int i = 0; i < _columns.Length; i++)
        {
            _columns[i] = RowValues.FormFor(_inputs[i], inputs, i);
        }

        _values = new RowValues(layout);
        _row = new StageRow(_values, _inputs, _outputs);
    }

    public StageRow MoveTo(int row)
    {
        for (int i = 0; i < _inputs.Length; i++)
        {
            _values.Show(_inputs[i], _columns[i], row);
        }

        return _row;
    }

    public Column[] MapAll(Action<StageRow> map, CancellationToken cancellation)
    {
        int rowCount = _batch.RowCount;
        object[] results = Array.ConvertAll<Cell, object>(_outputs, cell => cell switch
        {
            { IsText: true } => new ScalarList(cell.Field, rowCount),
            { IsVector: true } => new VectorList(cell.Width, rowCount, SparseInputValues()),
            _ => new double[rowCount],
        });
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

        return Array.ConvertAll(results, ToColumn);
    }

    private static Column ToColumn(object values) => values switch
    {
        double[] numbers => NumericColumn.Of(numbers),
        VectorList vectors => vectors.Build(),
        _ => ((ScalarList)values).Build(),
    };

    // Most stages that write sparse rows change their input's values one for one.
    private long SparseInputValues()
    {
        long count = 0;
        foreach (Column column in _batch.Stored)
        {
            count += column.SparseValues;
        }

        return count;
    }

    private void StoreOutputs(object[] results, int row)
    {
        for (int i = 0; i < results.Length; i++)
        {
            if (results[i] is double[] numbers)
            {
                numbers[row] = _values.GetNumbers(_outputs[i])[0];
            }
            else if (results[i] is VectorList vectors)
            {
                vectors.Set(row, _values.Vector(_outputs[i]));
            }
            else
            {
                ((ScalarList)results[i]).Set(row, _values.Scalar(_outputs[i]));
            }
        }
    }
}

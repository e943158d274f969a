namespace SparkMl.MLNet;

/// <summary>A row with a model's outputs, which a <see cref="Predictor" /> computes when the first of them is read.</summary>
internal sealed class ScoredRow(BoundModel model, DataViewRow input, bool[] active) : DataViewRow
{
    private readonly PredictedCells? _cells = model.NeedsModel(active) ? new PredictedCells(model, input) : null;

    public override DataViewSchema Schema => model.OutputSchema;

    public override long Position => input.Position;

    public override long Batch => input.Batch;

    public override bool IsColumnActive(DataViewSchema.Column column) => active[column.Index];

    public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        this.RequireActive(column);
        int added = column.Index - model.InputSchema.Count;
        return added < 0
            ? input.GetGetter<TValue>(model.InputSchema[column.Index])
            : Getters.Cast<TValue>(model.Added[added].CreateGetter(_cells!), column);
    }

    protected override void Dispose(bool disposing)
    {
        input.Dispose();
        base.Dispose(disposing);
    }
}

/// <summary>A cursor that scores its rows one by one.</summary>
internal sealed class ScoredRowCursor(BoundModel model, DataViewRowCursor input, bool[] active) : DataViewRowCursor
{
    private readonly ScoredRow _row = new(model, input, active);

    public override DataViewSchema Schema => _row.Schema;

    public override long Position => _row.Position;

    public override long Batch => _row.Batch;

    public override bool IsColumnActive(DataViewSchema.Column column) => _row.IsColumnActive(column);

    public override ValueGetter<DataViewRowId> GetIdGetter() => _row.GetIdGetter();

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => _row.GetGetter<TValue>(column);

    public override bool MoveNext() => input.MoveNext();

    protected override void Dispose(bool disposing)
    {
        _row.Dispose();
        base.Dispose(disposing);
    }
}

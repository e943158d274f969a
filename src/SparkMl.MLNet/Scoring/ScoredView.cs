namespace SparkMl.MLNet;

/// <summary>A data view with a model's outputs after its own columns. Nothing is computed until a cursor moves.</summary>
internal sealed class ScoredView(BoundModel model, IDataView input, Job job) : IDataView
{
    // Workers would have to be sent the model with each batch.
    private readonly Job _local = job with { Engine = job.Engine as LocalEngine ?? new LocalEngine(job.Engine.Cpu), Progress = null };
    private bool _hasWarned;

    public DataViewSchema Schema => model.OutputSchema;

    public bool CanShuffle => input.CanShuffle;

    public long? GetRowCount() => input.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        bool[] active = Getters.Mark(Schema, columnsNeeded);
        DataViewRowCursor rows = input.GetRowCursor(model.Dependencies(active), rand);
        bool takesBatches = model.NeedsModel(active) && model.Inputs.Length > 0 && model.PassedOn(active).All(HeldColumn.CanHold);
        return takesBatches ? new BatchCursor(model, rows, active, Score) : new ScoredRowCursor(model, rows, active);
    }

    // A batch is already scored on all threads.
    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded, rand)];

    // Each batch would repeat the warnings with other counts, so only the first that has any is heard.
    private Partition Score(Partition inputs)
    {
        List<string> warnings = [];
        Frame scored = model.Model.Transform(Frame.From(inputs)).Select(model.Model.Outputs.Names);
        Partition outputs = scored.Collect(_local with { Warn = warnings.Add });
        if (warnings.Count > 0 && !Interlocked.Exchange(ref _hasWarned, true))
        {
            warnings.ForEach(warning => _local.Warn?.Invoke(warning));
        }

        return outputs;
    }
}

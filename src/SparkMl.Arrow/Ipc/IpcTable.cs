using Apache.Arrow;

namespace SparkMl.Arrow;

/// <summary>The batches of some IPC files. Opening goes through all of them once, since only their values tell some types.</summary>
internal sealed class IpcTable
{
    // Reading a run opens its file, so small batches are read together.
    private const int FewestRowsPerRun = 1 << 12;

    private readonly Input _input;
    private readonly List<Run> _runs = [];
    private readonly KeptChunks<Column> _kept;
    private readonly ArrowLayout _layout;
    private readonly Schema _schema;
    private readonly ReadRecipe? _recipe;
    private readonly Dictionary<string, string> _details;
    private ArrowSurvey _survey = ArrowSurvey.None;

    private IpcTable(Input input, string format)
    {
        _input = input;
        _kept = new KeptChunks<Column>(input);
        _details = input.Describe(format);
        foreach (InputFile file in input.Parts)
        {
            Scan(new IpcPart(file));
            input.Finish(file);
        }

        _layout = _survey.Describe(input.Name, input.Options, input.Job, AnyBatch);
        var typing = new ArrowTyping(input.Name, input.Options, input.Job);
        IEnumerable<string> keys = input.Parts.SelectMany(file => file.Keys).Select(key => key.Key).Except(_layout.Schema.Names);
        _schema = new Schema([.. _layout.Schema, .. keys.Select(key => typing.DescribeKey(key, input.Parts))]);
        _recipe = ReadRecipe.Of(format, input, _schema);
    }

    public static FrameSource Open(Input input, string format)
    {
        if (input.EmptyParts is [InputFile empty, ..])
        {
            throw empty.Bad("it is cut short or damaged. It is empty.");
        }

        input.WarnOfUnusedMarkers();
        var table = new IpcTable(input, format);
        return new Selection(table, table._schema);
    }

    private void Scan(IpcPart part)
    {
        int batches = 0;
        long rows = 0;
        part.Scan(_input, schema => Join(part, ArrowSurvey.Start(schema, sparkSchema: null)), batch =>
        {
            _survey = _survey.Add(batch);
            if (batches == 0 || _runs[^1].Rows >= FewestRowsPerRun)
            {
                _runs.Add(new Run(part, batches, rows));
            }

            _runs[^1] = _runs[^1] with { Batches = _runs[^1].Batches + 1, Rows = checked(_runs[^1].Rows + batch.Length) };
            batches++;
            rows += batch.Length;
        });
        for (int index = _runs.Count - 1; index >= 0 && _runs[index].Part == part; index--)
        {
            _runs[index] = _runs[index] with { Bytes = (long)((double)part.File.StoredLength * _runs[index].Rows / Math.Max(1, rows)) };
        }

        if (_runs is [.., { Rows: 0 }])
        {
            _runs.RemoveAt(_runs.Count - 1);
        }
    }

    private void Join(IpcPart part, ArrowSurvey columns)
    {
        try
        {
            _survey = _survey.Merge(columns);
        }
        catch (BadDataException error)
        {
            throw part.File.Bad($"its columns differ from those of {_input.Parts[0].Name} in their names or types.", error);
        }
    }

    private bool AnyBatch(Func<RecordBatch, bool> test) => _runs.Exists(run =>
    {
        bool passes = false;
        run.Part.Read(run.FirstBatch, run.Batches, batch => passes = passes || test(batch), _input.Job.Cancellation);
        return passes;
    });

    private Chunk ToChunk(int run, Schema columns) =>
        new(_runs[run].Rows, cancellation => Read(run, columns, cancellation), _runs[run].Bytes) { Kept = () => FindKept(run, columns) };

    private int KeptIndex(int run, Field field) => checked((run * _schema.Count) + _schema.IndexOf(field.Name));

    private Column[]? FindKept(int run, Schema columns)
    {
        Column[] kept = [.. columns.Select(field => _kept[KeptIndex(run, field)]).OfType<Column>()];
        return kept.Length == columns.Count ? kept : null;
    }

    private Column[] Read(int index, Schema columns, CancellationToken cancellation)
    {
        Run run = _runs[index];
        InputFile file = run.Part.File;
        List<Column[]> batches = [];
        long rowsBefore = run.RowsBefore;
        Column ColumnOf(RecordBatch batch, Field field) => _schema.IndexOf(field.Name) < _layout.Schema.Count
            ? _layout.Read(batch, field, rowsBefore, file.Name)
            : ArrowTyping.ReadKey(field, file, batch.Length);
        void Take(RecordBatch batch)
        {
            if (batch.Length > 0)
            {
                batches.Add([.. columns.Select(field => ColumnOf(batch, field))]);
                rowsBefore += batch.Length;
            }
        }

        run.Part.Read(run.FirstBatch, run.Batches, Take, cancellation);
        Column[] values = RowRuns.Join(batches);
        for (int i = 0; i < values.Length && _kept.IsKeeping; i++)
        {
            _kept.Offer(KeptIndex(index, columns[i]), values[i], values[i].Bytes);
        }

        return values;
    }

    /// <summary>Neighbouring batches of one part, which are read together.</summary>
    private sealed record Run(IpcPart Part, int FirstBatch, long RowsBefore, int Batches = 0, int Rows = 0, long Bytes = 0);

    private sealed class Selection(IpcTable table, Schema selected) : ChunkedSource(
        table._input,
        selected,
        [.. Enumerable.Range(0, table._runs.Count).Select(run => table.ToChunk(run, selected))],
        table._details,
        table._recipe?.Narrow([.. selected.Names]),
        valuesPerRow: table._layout.ValuesPerRow + table._schema.Count - table._layout.Schema.Count)
    {
        public override FrameSource Narrow(IReadOnlyList<string> columns) =>
            new Selection(table, new Schema(columns.Select(name => table._schema[name])));
    }
}

namespace SparkMl;

/// <summary>Training rows that no process holds all at once. They stay a frame: the training data, or ranges of the model's file.</summary>
/// <param name="search">The parameters.</param>
/// <param name="shards">The vectors, and then any labels and weights.</param>
/// <param name="shape">That of the vectors.</param>
/// <param name="size">What they take as they are read.</param>
/// <param name="classes">A classifier's.</param>
/// <param name="reading">Computes the rows when they are saved.</param>
internal sealed class ShardedRows(INeighborSearch search, Shards shards, ColumnShape shape, RowsSize size, ClassList? classes, Job reading)
    : TrainingRows(shape.RowCount, shape.Width, classes)
{
    private const int BytesPerCandidate = sizeof(long) + (2 * sizeof(double));
    private const double ShareOfMemoryForSingleRows = 2.0 / 3;

    private readonly Lock _gathering = new();
    private Gathered? _gathered;

    /// <summary>On a worker, the rows that came as a reference; otherwise null.</summary>
    public static ShardedRows? FindReference(StateReader state, INeighborSearch search, ClassList? classes)
    {
        if (Shards.FindReference(state) is not { } shards)
        {
            return null;
        }

        // Any rows can be saved in this shape, and a worker never gathers them.
        long count = state.GetInt64("count");
        int width = shards.Rows.Schema[0].Width;
        var shape = new ColumnShape(count, width, count * width, Storage.Doubles);
        var size = new RowsSize(count, width, count * width, double.PositiveInfinity);
        return new ShardedRows(search, shards, shape, size, classes, Job.Default);
    }

    /// <summary>The rows of a model's file, if they are too many to be loaded; otherwise null.</summary>
    public static ShardedRows? LeaveInFile(StateReader state, INeighborSearch search, RowLabels labels, ClassList? classes)
    {
        if (StoredColumn.JobOf(state) is not { } job)
        {
            return null;
        }

        var vectors = StoredColumn.OfNumbers(state, VectorsKey);
        ColumnShape shape = vectors.Shape;
        var size = new RowsSize(shape.RowCount, shape.Width, shape.NonZeroCount, vectors.Bytes);
        if (size.Rows == 0 || search.CanHold(size, job))
        {
            return null;
        }

        StoredColumn[] columns = labels switch
        {
            RowLabels.Classes => [vectors, StoredColumn.OfArray<int>(state, LabelsKey, size.Rows)],
            RowLabels.Quantities => [vectors, StoredColumn.OfArray<double>(state, LabelsKey, size.Rows)],
            _ => [vectors],
        };
        if (labels != RowLabels.None && state.Has(WeightsKey))
        {
            columns = [.. columns, StoredColumn.OfArray<double>(state, WeightsKey, size.Rows)];
        }

        Frame rows = StoredColumn.ToFrame(SchemaOf(shape.Width, columns.Length), columns);
        var indexer = new NeighborIndexer(search.Distance, search.Selection, classes);
        var shards = new Shards(rows, rows.RowOffsets(job), search.BytesOf(size), indexer, job);
        return new ShardedRows(search, shards, shape, size, classes, new Job { Engine = new LocalEngine(job.Engine.Cpu) });
    }

    /// <summary>Saves what <see cref="FindReference" /> reads, if the model is on its way to workers.</summary>
    public static bool TrySaveReference(StateWriter state, Shards shards, TrainingRows rows)
    {
        if (!shards.TrySaveReference(state))
        {
            return false;
        }

        state.Add("count", rows.Count);
        if (rows.Classes is not null)
        {
            state.Add(ClassesKey, rows.Classes);
        }

        return true;
    }

    public override void Save(StateWriter state)
    {
        if (TrySaveReference(state, shards, this))
        {
            return;
        }

        Frame rows = shards.Rows;
        state.AddStreamed(VectorsKey, rows, shape, reading);
        if (rows.Schema is not [_, Field label, ..])
        {
            return;
        }

        Frame labels = rows.Select(label.Name);
        if (Classes is null)
        {
            state.AddStreamed(LabelsKey, labels, Count, part => part.Numbers(0).ToArray(), reading);
        }
        else
        {
            state.Add(ClassesKey, Classes).AddStreamed(LabelsKey, labels, Count, part => AsPositions(LabelsOf(part, 0, Classes)), reading);
        }

        if (rows.Schema is [_, _, Field weight])
        {
            state.AddStreamed(WeightsKey, rows.Select(weight.Name), Count, part => part.Numbers(0).ToArray(), reading);
        }
    }

    // Each shard is indexed when a search reaches it.
    public override void Prepare(Cpu cpu)
    {
    }

    public override TrainingRows ForSingleQueries() => (TrainingRows?)(Volatile.Read(ref _gathered) ?? Gather()).Rows ?? this;

    public override INearestOfRows Search(Partition inputs, Cpu cpu)
    {
        search.RequireForAnswers(inputs.RowCount);
        return Search(inputs.RequireFinite(), search.K, cpu);
    }

    public override INearestOfRows Search(NumericColumn queries, int k, Cpu cpu)
    {
        double bytesPerQuery = ((double)queries.Bytes / Math.Max(1, queries.RowCount)) + ((double)BytesPerCandidate * k);
        int step = (int)Math.Clamp(shards.MostQueryBytes(cpu) / bytesPerQuery, 1, Math.Max(1, queries.RowCount));
        List<Candidates> runs = [];
        for (int first = 0; first < queries.RowCount; first += step)
        {
            NumericColumn run = queries.Slice(first, Math.Min(step, queries.RowCount - first));
            runs.Add(shards.Search(new NeighborQuery(run, k, search.BatchSize), cpu));
        }

        return new Found(runs, step);
    }

    public override Nearest Search(StageRow row) => ForSingleQueries() is HeldRows all
        ? all.Search(row)
        : Search(NumericColumn.Of(row.RequireFinite().ToArray(), Width), search.K, Job.Default.Cpu).Of(0);

    // A pass over the shards for each single row is so slow that the budget gives way, if the process has room for all rows.
    private Gathered Gather()
    {
        lock (_gathering)
        {
            if (_gathered is null && search.CanHold(size, ShareOfMemoryForSingleRows * CacheBudget.ProcessMemory))
            {
                IDisposable room = CacheBudget.Reserve((long)search.BytesOf(size));
                var local = new Job { Engine = new LocalEngine(Job.Default.Cpu, cacheBytes: 0), Warn = null };
                Partition rows = shards.Rows.Collect(local);
                var all = new HeldRows(search, rows.Numbers(0), LabelsOf(rows, Classes), Labels.Weights(rows), Classes);
                all.Prepare(local.Cpu);
                Volatile.Write(ref _gathered, new Gathered(all, room));
            }

            _gathered ??= new Gathered(Rows: null, Room: null);
            return _gathered;
        }
    }

    private sealed record Gathered(HeldRows? Rows, IDisposable? Room);

    private sealed class Found(List<Candidates> runs, int queriesPerRun) : INearestOfRows
    {
        public Nearest Of(int query) => runs[query / queriesPerRun].Of(query % queriesPerRun);
    }
}

using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Applies one fitted stage, and shows its rows to any watch on its inputs.</summary>
internal sealed class TransformPlan(Plan parent, RowTransformer stage, InputWatch? watch = null)
    : Plan(stage.TransformSchema(parent.Schema), parent.PartitionCount, parent)
{
    public Plan Parent => parent;

    /// <summary>The stage, unless a watch must see its rows.</summary>
    public RowTransformer? UnwatchedStage => watch is null ? stage : null;

    public override IReadOnlyList<int>? PartitionSizes => stage.MaySkipRows ? null : parent.PartitionSizes;

    public override bool IsWatchedOutput(string column) => stage.Outputs.Names.Contains(column)
        ? watch is { KnowsRanges: true } || stage.Inputs.Names.Any(parent.IsWatchedOutput)
        : parent.IsWatchedOutput(column);

    public override void Prepare(PlanRun run)
    {
        base.Prepare(run);
        using PlanRun.Timer timer = run.Time(stage);
        stage.EnsurePrepared(run.Cpu);
    }

    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        using PlanRun.Timer timer = run.Time(stage);
        if (watch is not null && rows.RowCount > 0)
        {
            run.Findings.Add(watch, watch.Observe(rows), partition);
        }

        return stage.Apply(rows, Schema, run.Cpu);
    }

    public override Plan Prune(IReadOnlySet<string> needed)
    {
        if (!stage.MaySkipRows && !stage.Outputs.Names.Any(needed.Contains))
        {
            return parent.Prune(needed);
        }

        HashSet<string> fromParent =
            [.. needed.Except(stage.Outputs.Names), .. stage.Inputs.Names.Select(name => parent.Schema[name].Name)];
        return new TransformPlan(parent.Prune(fromParent), stage, watch);
    }

    public override void Save(StateWriter state, LineageWriter lineage) => lineage.AddStep(state, parent, new TransformStep(stage, watch));
}

/// <summary>A <see cref="TransformPlan" /> on its way to a worker.</summary>
internal sealed class TransformStep(RowTransformer stage, InputWatch? watch) : IPlanStep
{
    public object Account => stage;

    public IRowWatch? Watch => watch;

    public static TransformStep Load(StateReader state)
    {
        RowTransformer stage = state.GetObject<RowTransformer>("stage");
        return new TransformStep(stage, state.Has("watch") ? InputWatch.Load(state.GetGroup("watch"), stage.Inputs) : null);
    }

    public Plan ApplyTo(Plan parent) => new TransformPlan(parent, stage, watch);

    public void Save(StateWriter state)
    {
        state.Add("stage", stage);
        if (watch is not null)
        {
            state.AddGroup("watch", watch.Save);
        }
    }
}

using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Applies one fitted stage.</summary>
internal sealed class TransformPlan(Plan parent, RowTransformer stage)
    : Plan(stage.TransformSchema(parent.Schema), parent.PartitionCount, parent)
{
    public override IReadOnlyList<int>? PartitionSizes => stage.MaySkipRows ? null : parent.PartitionSizes;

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
        return new TransformPlan(parent.Prune(fromParent), stage);
    }

    public override void Save(StateWriter state, LineageWriter lineage) =>
        lineage.AddStage(lineage.Start(state, "transform", parent), stage);
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A rough model of the labels by all features but the wide ones. What it leaves over shows a category's own effect.</summary>
/// <remarks>In a category's plain mean, a few rows' other features would drown that effect.</remarks>
/// <param name="Targets">What it predicts.</param>
/// <param name="Models">The trees for each of those numbers.</param>
internal sealed record PilotTrees(LabelTargets Targets, TreeEnsemble[] Models) : ISaveable
{
    private const int SampleRows = 20_000;

    /// <summary>Fits a sample of the rows that are not held out, in this process. Null if there are none.</summary>
    public static PilotTrees? Fit(TreeProblem problem, WideFeature[] wide, Frame examples, long rowCount, Job job)
    {
        List<Partition> parts = [];
        using (ISession session = job.Engine.Open(examples, job, keepPartitions: false))
        {
            session.Run(new TrainingSampleTask(session.Broadcast(problem), (double)SampleRows / rowCount), parts.Add);
        }

        var sample = Partition.Concat(examples.Schema, parts);
        if (sample.RowCount == 0)
        {
            return null;
        }

        var targets = LabelTargets.For(problem, sample);
        double[] labels = problem.TargetsOf(sample);
        var weights = NumericColumn.Of(CategorySumsTask.WeightsOf(problem, sample));
        NumericColumn others = Without(wide, sample.Numbers(0));
        var schema = new Schema(
            examples.Schema[0] with { Name = ColumnNames.Features },
            Field.Number(ColumnNames.Label) with { Role = ColumnRole.Label },
            Field.Number("weight") with { Role = ColumnRole.Weight });
        var settings = new GbtRegressor { MaxIter = 20, StepSize = 0.3, MaxBins = 64, MinInstancesPerNode = 20 };
        Job here = job with { Engine = new LocalEngine(job.Cpu), Warn = null };
        var models = new TreeEnsemble[targets.Count];
        for (int target = 0; target < models.Length; target++)
        {
            var rows = Frame.From(new Partition(schema, [others, NumericColumn.Of(targets.Of(labels, target)), weights]));
            models[target] = TreeTraining.Run(settings, settings.Objective, rows, here).Trees;
        }

        return new PilotTrees(targets, models);
    }

    public static PilotTrees Load(StateReader state) => new(
        new LabelTargets(state.GetInt32("classes"), state.GetDouble("centre"), state.GetDouble("radius")),
        state.GetList("models", model => TreeEnsemble.Read(model, outputs: 1, boosted: true)));

    public void Save(StateWriter state) => state
        .Add("classes", Targets.Classes)
        .Add("centre", Targets.Centre)
        .Add("radius", Targets.Radius)
        .AddList("models", Models, (item, model) => model.Save(item));

    /// <summary>By how much each row's target exceeds its prediction.</summary>
    public double[] Residuals(NumericColumn vectors, double[] labels, int target, Cpu cpu)
    {
        double[] residuals = Targets.Of(labels, target);
        var predictions = new double[residuals.Length];
        Models[target].Score(vectors, predictions, cpu);
        for (int row = 0; row < residuals.Length; row++)
        {
            residuals[row] -= Math.Clamp(predictions[row], -1, 1);
        }

        return residuals;
    }

    [MethodImpl(Simd.Hot)]
    private static NumericColumn Without(WideFeature[] wide, NumericColumn vectors)
    {
        var dropped = PositionSet.Of(vectors.Width, Array.ConvertAll(wide, feature => feature.Position));
        var kept = new SparseBuilder(vectors.Width, vectors.RowCount);
        using var entries = new NonZeros(vectors);
        for (int row = 0; row < vectors.RowCount; row++)
        {
            entries.MoveTo(row);
            SparseRow values = entries.Row;
            for (int i = 0; i < values.Count; i++)
            {
                kept.Add(values.Positions[i], dropped.IndexOf(values.Positions[i]) < 0 ? values.Values[i] : 0);
            }

            kept.EndRow();
        }

        return kept.Build();
    }
}

/// <summary>Draws a share of a partition's rows that are not held out.</summary>
internal sealed partial class TrainingSampleTask(Broadcast<TreeProblem> problem, double share) : IPartitionTask<Partition>
{
    public Partition Run(Partition partition, TaskContext context)
    {
        TreeProblem posed = context.Open(problem);
        bool[] isHeldOut = posed.FindHeldOut(partition);
        long seed = RowRandom.Derive(posed.Seed, -12);
        return partition.Where(row => !isHeldOut[row] && RowRandom.Uniform(seed, partition.SourceRow(row)) < share);
    }
}

namespace SparkMl;

/// <summary>The bins of a fit, and the sample that they were chosen from, without its features.</summary>
internal sealed partial record ChosenBins(Binner Bins, Partition Sample) : ISaveable;

/// <summary>Chooses bins from a sample for how values are spread, and from all rows for which values there are.</summary>
/// <remarks>Each member gets the sample's values of a share of the features, and cuts those. The bins depend on no storage.</remarks>
internal sealed partial class BinningTask(Schema schema, long[] offsets, int maxBins, long seed) : ITeamTask<ChosenBins>
{
    // Spark's sample size.
    private const int LeastSample = 10_000;

    public static ChosenBins Choose(Frame examples, ITreeLearner settings, Job job)
    {
        int maxBins = Math.Min(settings.MaxBins, FeatureBins.MaxBins);
        var task = new BinningTask(examples.Schema, examples.RowOffsets(job), maxBins, RowRandom.Derive(settings.Seed, -2));
        using ISession session = job.Engine.Open(examples, job with { Progress = null }, keepPartitions: false);
        return session.RunTogether(task, job);
    }

    public ChosenBins Run(Team team)
    {
        Field field = schema[0];
        double share = Math.Min(1, Math.Max(LeastSample, maxBins * maxBins) / (double)offsets[^1]);
        var sketching = new SketchTask(field.Width, offsets, share, seed, team);
        FeatureSketch sketch = team.Aggregate(sketching) ?? new FeatureSketch([], new DistinctValues(field.Width), 0, false);
        var others = Partition.Concat(new Schema(schema.Skip(1)), sketch.Samples);
        NumericColumn[] own = [.. sketching.Sampled];
        Binner bins = sketch.IsSparse && SparseBinner.AreFew(sketch.StoredValues, others.RowCount, field.Width)
            ? FitSparse(field, own, sketch.Distinct, sketch.StoredValues / Math.Max(1.0, others.RowCount), team)
            : FitDense(field, own, sketch.Distinct, team);
        return new ChosenBins(bins, others);
    }

    private static Range ShareOf(int member, int count, Team team) =>
        (int)((long)count * member / team.Size)..(int)(count * (member + 1L) / team.Size);

    private static FeatureBins[] OfAll(FeatureBins[] own, Team team) =>
        team.Size == 1 ? own : [.. team.Gather(new BinsShare(own)).SelectMany(share => share.Features)];

    private DenseBinner FitDense(Field field, NumericColumn[] own, DistinctValues distinct, Team team)
    {
        NumericColumn[] sample = SampleShare.Exchange(
            own, (rows, member) => SampleShare.Dense(rows, ShareOf(member, field.Width, team)), team);
        Range features = ShareOf(team.Member, field.Width, team);
        return new DenseBinner(field.Name, OfAll(DenseBinner.Fit(field, features, sample, distinct, maxBins, team.Cpu), team));
    }

    private SparseBinner FitSparse(Field field, NumericColumn[] own, DistinctValues distinct, double binsPerRow, Team team)
    {
        // A vector cannot be empty.
        int[] positions = distinct.Present() is { Length: > 0 } present ? present : [0];
        NumericColumn[] sample = SampleShare.Exchange(
            own, (rows, member) => SampleShare.Sparse(rows, positions.AsSpan(ShareOf(member, positions.Length, team))), team);
        int[] ownPositions = positions[ShareOf(team.Member, positions.Length, team)];
        FeatureBins[] features = OfAll(SparseBinner.Fit(field, ownPositions, sample, distinct, maxBins, team.Cpu), team);
        return new SparseBinner(field.Name, field.Width, positions, features, binsPerRow);
    }
}

/// <summary>The bins of one member's features.</summary>
internal sealed record BinsShare(FeatureBins[] Features) : ISaveable
{
    public static BinsShare Load(StateReader state) => new(FeatureBins.ReadAll(state));

    public void Save(StateWriter state) => FeatureBins.SaveAll(state, Features);
}

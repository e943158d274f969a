namespace SparkMl;

/// <summary>Passes of mini-batch steps that give the same result on any engine, and need few exchanges.</summary>
/// <remarks>
/// The partitions are dealt into shards of up to 16. Each shard steps through its own rows in a seeded order, and eight times in
/// a pass all shards' parameters and optimiser state are averaged. With one shard this is exactly the sequential algorithm.
/// </remarks>
internal sealed class MiniBatches(ISession session, NetworkObjective objective, int shards, UpdateRule rule, long seed)
{
    private const int PartitionsPerShard = 16;
    private const int RoundsPerPass = 8;

    private double[]? _state;
    private double _steps;
    private int _passes;

    /// <summary>The frame on which to open the session.</summary>
    public static Frame Shard(Frame examples) =>
        examples.Interleave((examples.PartitionCount + PartitionsPerShard - 1) / PartitionsPerShard);

    /// <summary>Makes one pass. Returns the new parameters, and the mean loss that the batches met on the way.</summary>
    public (double[] Point, double Loss) Pass(double[] point, double stepSize)
    {
        _state ??= new double[(1 + rule.SumsPerParameter()) * point.Length];
        point.CopyTo(_state, 0);
        double loss = 0;
        int rounds = shards > 1 ? RoundsPerPass : 1;
        for (int round = 0; round < rounds; round++)
        {
            var schedule = new MiniBatchSchedule(rule, stepSize, RowRandom.Derive(seed, _passes), round, rounds, objective.IsRough);
            ShardAverage average = session.Aggregate(new MiniBatchTask(objective.Problem, schedule, _state, _steps, objective.RowCount))!;
            average.State.CopyTo(_state);
            average.Release();
            _steps = average.Steps;
            loss += average.Loss;
        }

        _passes++;
        return (_state[..point.Length], loss / objective.RowCount);
    }
}

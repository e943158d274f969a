namespace SparkMl;

/// <summary>A run of training rows with an index of their own.</summary>
/// <param name="Index">The vectors.</param>
/// <param name="Labels">Their labels, if they have any.</param>
/// <param name="Weights">Their weights, if they have any.</param>
/// <param name="FirstRow">How many training rows come before them.</param>
/// <param name="Bytes">What all that takes.</param>
internal sealed record NeighborShard(NeighborIndex Index, double[]? Labels, double[]? Weights, long FirstRow, long Bytes) : IShard;

/// <summary>Builds a <see cref="NeighborShard" /> from vectors and any labels and weights.</summary>
internal sealed partial class NeighborIndexer(Distance distance, Selection selection, ClassList? classes) : IShardIndexer
{
    public IShard Index(Partition rows, long firstRow, Cpu cpu)
    {
        NumericColumn vectors = rows.Numbers(0);
        double[]? labels = TrainingRows.LabelsOf(rows, classes);
        var index = new NeighborIndex(vectors, distance, selection, cpu);
        double[]? weights = Labels.Weights(rows);
        long bytes = (long)NeighborMemory.BytesOf(RowsSize.Of(vectors), distance, selection);
        return new NeighborShard(index, labels, weights, firstRow, bytes + (sizeof(double) * (weights?.LongLength ?? 0)));
    }
}

/// <summary>Finds the k nearest rows of a shard for each of some vectors, or all its rows if it has fewer.</summary>
internal sealed partial class NeighborQuery(NumericColumn queries, int k, int batchSize) : IShardQuery<Candidates>
{
    public Candidates Search(IShard shard, Cpu cpu)
    {
        var rows = (NeighborShard)shard;
        return Candidates.Of(rows.Index.Search(queries, Math.Min(k, rows.Index.Rows.RowCount), cpu, batchSize), rows, k);
    }
}

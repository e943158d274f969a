using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Repeats each row as often as it is drawn, in a draw with replacement of an exact size.</summary>
/// <remarks>
/// The draws are first dealt to fixed blocks of rows, and then fall evenly within their block. A partition thus repeats only the
/// draws of the blocks that it touches.
/// </remarks>
/// <param name="parent">The rows.</param>
/// <param name="offsets">Where each of the parent's partitions starts, and at last its number of rows.</param>
/// <param name="drawsPerBlock">What <see cref="Deal" /> gave.</param>
/// <param name="seed">Decides the draws.</param>
internal sealed class BootstrapPlan(Plan parent, long[] offsets, long[] drawsPerBlock, long seed)
    : Plan(parent.Schema, parent.PartitionCount, parent)
{
    private const int BlockRows = 1024;

    /// <summary>How many of the draws fall in each block.</summary>
    public static long[] Deal(long rows, long draws, long seed, CancellationToken cancellation)
    {
        var drawsPerBlock = new long[(rows + BlockRows - 1) / BlockRows];
        for (long draw = 0; draw < draws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            drawsPerBlock[Below(rows, seed, draw) / BlockRows]++;
        }

        return drawsPerBlock;
    }

    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        long first = offsets[partition];
        long end = offsets[partition + 1];
        List<int> drawn = [];
        for (long block = first / BlockRows; block * BlockRows < end; block++)
        {
            long start = block * BlockRows;
            long blockSeed = RowRandom.Derive(seed, block);
            for (long draw = 0; draw < drawsPerBlock[block]; draw++)
            {
                long row = start + Below(Math.Min(BlockRows, offsets[^1] - start), blockSeed, draw);
                if (row >= first && row < end)
                {
                    drawn.Add((int)(row - first));
                }
            }
        }

        drawn.Sort();
        return rows.Take([.. drawn]);
    }

    public override Plan Prune(IReadOnlySet<string> needed) => new BootstrapPlan(parent.Prune(needed), offsets, drawsPerBlock, seed);

    public override void Save(StateWriter state, LineageWriter lineage) =>
        lineage.Start(state, "bootstrap", parent)
            .AddArray<long>("offsets", offsets)
            .AddArray<long>("draws", drawsPerBlock)
            .Add("seed", seed);

    private static long Below(long count, long seed, long draw) => (long)Math.BigMul(RowRandom.Bits(seed, draw), (ulong)count, out _);
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Hashes the features of each row, and then again with each further column added, of which the label is the first.</summary>
/// <param name="stride">One in this many distinct rows is returned, with all its copies.</param>
/// <param name="glances">Whether only a few positions of a long vector are read, so that different rows may get one hash.</param>
/// <param name="featureCount">How many columns hold features.</param>
internal sealed partial class RowHashTask(int stride, bool glances, int featureCount) : IPartitionTask<Partition>
{
    public const int GlancedPositions = 48;

    private const ulong Spreader = 0x9E3779B97F4A7C15;

    public Partition Run(Partition partition, TaskContext context)
    {
        var features = new ulong[partition.RowCount];
        foreach (Column column in partition.Columns.Take(featureCount))
        {
            context.Cpu.Cancellation.ThrowIfCancellationRequested();
            if (glances && column is NumericColumn { Width: > GlancedPositions } vectors)
            {
                Glance(vectors, features);
            }
            else
            {
                Absorb(column, features);
            }
        }

        ulong[] rows = [.. features];
        List<Column> hashes = [Kept(features, features)];
        foreach (Column column in partition.Columns.Skip(featureCount))
        {
            Absorb(column, rows);
            hashes.Add(Kept(rows, features));
        }

        return new Partition(new Schema(hashes.Select((_, i) => Field.Number($"hash{i}"))), hashes);
    }

    [MethodImpl(Simd.Hot)]
    private static void Glance(NumericColumn vectors, ulong[] hashes)
    {
        int step = vectors.Width / GlancedPositions;
        for (int row = 0; row < hashes.Length; row++)
        {
            for (int i = 0; i < GlancedPositions; i++)
            {
                hashes[row] = Mix(hashes[row], BitConverter.DoubleToUInt64Bits(vectors[row, i * step]));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Absorb(Column column, ulong[] hashes)
    {
        for (int row = 0; row < hashes.Length; row++)
        {
            hashes[row] = Mix(hashes[row], column.Hash(row));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ulong Mix(ulong hash, ulong value)
    {
        ulong high = Math.BigMul((hash + Spreader) ^ value, Spreader, out ulong low);
        return high ^ low;
    }

    [MethodImpl(Simd.Hot)]
    private NumericColumn Kept(ulong[] hashes, ulong[] features)
    {
        var kept = new double[hashes.Length];
        int count = 0;
        for (int row = 0; row < hashes.Length; row++)
        {
            if ((uint)features[row] % (uint)stride == 0)
            {
                // A double holds 53 bits.
                kept[count] = hashes[row] >> 11;
                count++;
            }
        }

        return NumericColumn.Of(kept.AsMemory(0, count));
    }
}

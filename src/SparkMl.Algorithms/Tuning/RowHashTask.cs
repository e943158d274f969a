using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Hashes each row twice: without its last column, the label, and with it.</summary>
/// <param name="stride">One in this many distinct rows is returned, with all its copies.</param>
internal sealed class RowHashTask(int stride) : IPartitionTask<Partition>
{
    private const ulong Spreader = 0x9E3779B97F4A7C15;

    private static readonly Schema Result = new(Field.Number("features"), Field.Number("row"));

    public static RowHashTask Load(StateReader state) => new(state.GetInt32("stride"));

    public Partition Run(Partition partition, TaskContext context)
    {
        var features = new ulong[partition.RowCount];
        foreach (Column column in partition.Columns.SkipLast(1))
        {
            context.Cpu.Cancellation.ThrowIfCancellationRequested();
            Absorb(column, features);
        }

        ulong[] rows = [.. features];
        Absorb(partition.Columns[^1], rows);
        int[] kept = [.. Enumerable.Range(0, rows.Length).Where(row => (features[row] >> 32) % (ulong)stride == 0)];
        return new Partition(Result, [AsNumbers(features, kept), AsNumbers(rows, kept)]);
    }

    public void Save(StateWriter state) => state.Add("stride", stride);

    // A double holds 53 bits.
    private static NumericColumn AsNumbers(ulong[] hashes, int[] rows) =>
        NumericColumn.Of(Array.ConvertAll(rows, row => (double)(hashes[row] >> 11)));

    [MethodImpl(Simd.Hot)]
    private static void Absorb(Column column, ulong[] hashes)
    {
        if (column is not NumericColumn numbers)
        {
            ReadOnlySpan<string?> texts = ((TextColumn)column).Values;
            for (int row = 0; row < hashes.Length; row++)
            {
                hashes[row] = Mix(hashes[row], XxHash3.HashToUInt64(MemoryMarshal.AsBytes(texts[row].AsSpan())));
            }

            return;
        }

        int width = numbers.Width;
        using var buffer = new Rented<double>(numbers.BlockRows * width);
        for (int first = 0; first < hashes.Length; first += numbers.BlockRows)
        {
            int count = Math.Min(numbers.BlockRows, hashes.Length - first);
            ReadOnlySpan<double> block = numbers.View<double>(first, count, buffer.Span);
            for (int i = 0; i < count; i++)
            {
                ulong value = width == 1
                    ? BitConverter.DoubleToUInt64Bits(block[i])
                    : XxHash3.HashToUInt64(MemoryMarshal.AsBytes(block.Slice(i * width, width)));
                hashes[first + i] = Mix(hashes[first + i], value);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ulong Mix(ulong hash, ulong value)
    {
        ulong high = Math.BigMul((hash + Spreader) ^ value, Spreader, out ulong low);
        return high ^ low;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Search without an index. A group of queries measures every row, a block at a time while that is in the cache.</summary>
/// <remarks>
/// A user's selection gets the distances of all rows at once. A built-in one needs only a slab of them, behind the nearest so far.
/// Those are earlier rows, so ties still go to the lower one.
/// </remarks>
internal sealed class RowScan(NumericColumn rows, Distance distance, Selection selection) : IRowSearch
{
    private const int MostQueries = 64;
    private const int MostValuesOfQueries = 1 << 21;
    private const int UsualDistances = 1 << 21;
    private const int MostDistances = 1 << 23;
    private const int LeastSlab = 1000;
    private const int MostBlockRows = 256;
    private const int BlockValues = 1 << 15;

    // No distance is negative, so this can mark a position as taken.
    private const double Taken = -1;

    // Whole tiles, unless a few rows are already large.
    private int BlockRows => Math.Min(
        Alignment.RoundUp(1 + (BlockValues / rows.Width), QueryGroup.Abreast),
        Math.Min(MostBlockRows, 1 + (MostValuesOfQueries / rows.Width)));

    public void Search(NumericColumn queries, Neighbors found, Cpu cpu, int batchSize) =>
        cpu.ForRanges(queries.RowCount, GroupSize(queries.RowCount, found.K, cpu.Threads, batchSize), (first, count) =>
        {
            using var values = new Rented<double>(count * rows.Width);
            using var neighbors = new Rented<int>(count * found.K);
            using var distances = new Rented<double>(count * found.K);
            SearchGroup(queries.View(first, count, values.Span), neighbors.Span, distances.Span, cpu);
            for (int query = 0; query < count; query++)
            {
                neighbors.Span.Slice(query * found.K, found.K).CopyTo(found.RowsOf(first + query));
                distances.Span.Slice(query * found.K, found.K).CopyTo(found.DistancesOf(first + query));
            }
        });

    public SingleSearch CreateSearcher(int k) => (query, neighbors, distances) => Search(query, neighbors, distances, Cpu.Serial);

    private int SlabRows(int k) => selection.IsBuiltIn ? (int)Math.Min(rows.RowCount, LeastSlab + (8L * k)) : rows.RowCount;

    private int GroupSize(int queries, int k, int threads, int batchSize)
    {
        int perQuery = k + SlabRows(k);
        int size = Math.Clamp(UsualDistances / perQuery / QueryGroup.Abreast * QueryGroup.Abreast, QueryGroup.Abreast, MostQueries);
        size = Math.Min(size, Math.Min(MostDistances / perQuery, MostValuesOfQueries / rows.Width));
        return Math.Max(1, Math.Min(size, Math.Min(batchSize, (queries + threads - 1) / threads)));
    }

    private void SearchGroup(ReadOnlySpan<double> queries, Span<int> neighbors, Span<double> distances, Cpu cpu)
    {
        int count = queries.Length / rows.Width;
        int k = neighbors.Length / count;
        try
        {
            Search(queries, neighbors, distances, cpu);
        }
        catch (BadDataException) when (count > 1)
        {
            // Groups depend on the threads. Taken one by one, the queries give the first mistake of the first of them.
            for (int query = 0; query < count; query++)
            {
                Search(queries.Slice(query * rows.Width, rows.Width), neighbors[..k], distances[..k], cpu);
            }

            throw;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Search(ReadOnlySpan<double> queries, Span<int> neighbors, Span<double> distances, Cpu cpu)
    {
        int count = queries.Length / rows.Width;
        int k = neighbors.Length / count;
        int slabRows = SlabRows(k);
        int stride = k + slabRows;
        using var lanes = new Rented<double>(QueryGroup.RoomFor(count, rows.Width));
        using var measured = new Rented<double>(count * stride);
        using var picked = new Rented<int>(k);
        var group = new QueryGroup(queries, rows.Width, lanes.Span, cpu);
        for (int first = 0; first < rows.RowCount; first += slabRows)
        {
            int kept = first == 0 ? 0 : k;
            int length = Math.Min(slabRows, rows.RowCount - first);
            Measure(group, first, length, measured.Span[kept..], stride);
            for (int query = 0; query < count; query++)
            {
                Span<double> values = measured.Span.Slice(query * stride, kept + length);
                Span<double> nearest = distances.Slice(query * k, k);
                nearest[..kept].CopyTo(values);
                Check(values[kept..], first);
                Select(values, picked.Span, nearest);
                Renumber(picked.Span, neighbors.Slice(query * k, k), kept, first);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Measure(in QueryGroup group, int first, int length, Span<double> measured, int stride)
    {
        int blockRows = Math.Min(BlockRows, length);
        using var block = new Rented<double>(blockRows * rows.Width);
        for (int done = 0; done < length; done += blockRows)
        {
            group.Cpu.Cancellation.ThrowIfCancellationRequested();
            distance.MeasurePairs(group, rows.View(first + done, Math.Min(blockRows, length - done), block.Span), measured[done..], stride);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Check(Span<double> measures, int firstRow)
    {
        int row = 0;
        int lanes = Vector256<double>.Count;
        while (row + lanes <= measures.Length && Vector256.GreaterThanOrEqualAll(Vector256.Create<double>(measures[row..]), default))
        {
            row += lanes;
        }

        for (; row < measures.Length; row++)
        {
            measures[row] = distance.Checked(measures[row], firstRow + row);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Select(Span<double> values, Span<int> picked, Span<double> nearest)
    {
        picked.Fill(-1);
        (selection == Selection.ArgSort ? Selection.ArgPartition : selection).SelectSmallest(values, picked);
        for (int i = 0; i < picked.Length; i++)
        {
            if ((uint)picked[i] >= values.Length || values[picked[i]] == Taken)
            {
                throw Misselected(picked, i, values.Length);
            }

            nearest[i] = values[picked[i]];
            values[picked[i]] = Taken;
        }
    }

    // The first positions stand for the neighbours that were kept, and the others for the slab's rows.
    [MethodImpl(Simd.Inline)]
    private static void Renumber(Span<int> picked, Span<int> neighbors, int kept, int firstRow)
    {
        foreach (ref int position in picked)
        {
            position = position < kept ? neighbors[position] : firstRow + position - kept;
        }

        picked.CopyTo(neighbors);
    }

    private BadDataException Misselected(ReadOnlySpan<int> picked, int place, int count)
    {
        string fault = picked[place] == -1 ? $"left place {place} empty or gave -1 there"
            : (uint)picked[place] < count ? $"gave position {picked[place]} twice"
            : $"gave position {picked[place]}";
        return new BadDataException(
            $"The selection {Display.Quote(selection.Name)} {fault}, " +
            $"but it must give {Display.Count(picked.Length, "different position")} from 0 to {count - 1}.");
    }
}

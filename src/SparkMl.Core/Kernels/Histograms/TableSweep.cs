using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Adds rows of a table to a histogram. A few groups of features take turns on each block of rows, while it is at hand.</summary>
internal static unsafe class TableSweep<TUpdate>
    where TUpdate : struct, IBinUpdate
{
    public const int FeaturesAtOnce = GroupsAtOnce * FeatureGroup<TUpdate>.MostFeatures;

    private const int GroupsAtOnce = 4;

    // The counts or packed steps of so many rows fit an int.
    private const int RowsAtOnce = 1 << 15;

    // Groups take short turns if the cells of all fit the nearest cache, and else long ones.
    private const int NearBytes = 40 << 10;
    private const int ShortTurn = 64;
    private const int LongTurn = 1024;

    // With very many classes, fewer features go at once, so that their cells take no more than this.
    private const int MostCellBytes = 1 << 20;

    // Adding a row in place takes about as much longer as clearing and emptying so many cells.
    private const int CellsPerRow = 6;

    [MethodImpl(Simd.Inline)]
    public static void Add(BinTable table, NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        if (AddsInPlace(rows, layout))
        {
            AddInPlace(table, rows, layout, histogram);
        }
        else
        {
            AddThroughCells(table, rows, layout, histogram);
        }
    }

    /// <summary>Whether rows are so few that they go straight to their bins, for which a table must be in one piece.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool AddsInPlace(NodeRows rows, HistogramLayout layout) =>
        (long)rows.Length * CellsPerRow * layout.Features.Length < layout.Length;

    /// <summary>Adds rows to cells that have room for all features of a layout.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Add(BinTable table, NodeRows rows, HistogramLayout layout, in BinCells<TUpdate> cells)
    {
        RequireRows(rows.Entries, table.RowCount);
        for (int first = 0; first < layout.Features.Length; first += FeaturesAtOnce)
        {
            int taken = Math.Min(FeaturesAtOnce, layout.Features.Length - first);
            Sweep(table, rows, layout.Features.Slice(first, taken), cells.From(first), TurnFor(taken * cells.FeatureBytes * cells.Lanes));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int TurnFor(long cellBytes) => cellBytes <= NearBytes ? ShortTurn : LongTurn;

    [MethodImpl(Simd.Hot)]
    private static void AddInPlace(BinTable table, NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        nint lanes = layout.Lanes;
        nint rowStep = table.RowStep;
        RequireRows(rows.Entries, table.RowCount);
        BinTable.Require(table.Parts.Length == 0 && layout.Length + (HistogramLayout.SpareBins * lanes) <= histogram.Length);
        fixed (byte* bins = table.Bytes)
        fixed (double* sums = histogram)
        fixed (RowEntry* entries = rows.Entries)
        fixed (RowAmounts* amounts = rows.Amounts)
        {
            for (int j = 0; j < layout.Features.Length; j++)
            {
                BinTable.Require((uint)layout.Features[j] < (uint)table.Width);
                byte* ofFeature = bins + ((nint)layout.Features[j] * table.FeatureStep);
                double* firstBin = sums + layout.StartOf(j);
                for (nint i = 0, count = rows.Length; i < count; i++)
                {
                    (nint lane, Vector128<double> added) = TUpdate.Of(entries + i, amounts + i, lanes);
                    TUpdate.Add(firstBin + (ofFeature[entries[i].Row * rowStep] * lanes) + lane, added);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddThroughCells(BinTable table, NodeRows rows, HistogramLayout layout, Span<double> histogram)
    {
        int features = layout.Features.Length;
        long bytesPerFeature = (long)layout.MostBins * layout.Lanes * BinCells<TUpdate>.CellBytes;
        int atOnce = bytesPerFeature * FeaturesAtOnce <= MostCellBytes ? FeaturesAtOnce : (int)Math.Max(1, MostCellBytes / bytesPerFeature);
        using var room = new Rented<double>(BinCells<TUpdate>.RoomFor(layout, Math.Min(features, atOnce)));
        fixed (double* firstCell = room.Span, sums = histogram[..layout.Length])
        {
            var cells = BinCells<TUpdate>.In(firstCell, layout);
            for (int row = 0, count; row < rows.Length; row += count)
            {
                count = Math.Min(RowsAtOnce, rows.Length - row);
                RequireRows(rows.Entries.Slice(row, count), table.RowCount);
                for (int first = 0; first < features; first += atOnce)
                {
                    int taken = Math.Min(atOnce, features - first);
                    cells.Clear(layout, first, taken);
                    Sweep(table, rows.Slice(row, count), layout.Features.Slice(first, taken), cells, TurnFor(taken * bytesPerFeature));
                    cells.AddTo(sums, layout, first, taken);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Sweep(BinTable table, NodeRows rows, ReadOnlySpan<int> features, in BinCells<TUpdate> cells, int turn)
    {
        if (table.Parts.Length == 0)
        {
            SweepPart(table, firstRow: 0, rows, features, cells, turn);
            return;
        }

        while (rows.Length > 0)
        {
            int found = Array.BinarySearch(table.PartStarts, rows.Entries[0].Row);
            int part = found < 0 ? ~found - 1 : found;
            int count = CountWithin(rows.Entries, table.PartStarts[part], table.Parts[part].RowCount);
            SweepPart(table.Parts[part], table.PartStarts[part], rows.Slice(0, count), features, cells, turn);
            rows = rows.Slice(count, rows.Length - count);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int CountWithin(ReadOnlySpan<RowEntry> entries, int firstRow, int rowCount)
    {
        int count = 0;
        while (count < entries.Length && (uint)(entries[count].Row - firstRow) < (uint)rowCount)
        {
            count++;
        }

        return count;
    }

    [MethodImpl(Simd.Hot)]
    private static void SweepPart(
        BinTable table, int firstRow, NodeRows rows, ReadOnlySpan<int> features, in BinCells<TUpdate> cells, int turn)
    {
        const int Most = FeatureGroup<TUpdate>.MostFeatures;
        Span<FeatureGroup<TUpdate>> groups = stackalloc FeatureGroup<TUpdate>[GroupsAtOnce];
        groups = groups[..((features.Length + Most - 1) / Most)];
        fixed (byte* firstBins = table.Bytes)
        fixed (RowEntry* entries = rows.Entries)
        fixed (RowAmounts* amounts = rows.Amounts)
        {
            // Where row 0 would be.
            byte* bins = firstBins - ((nint)firstRow * table.RowStep);
            for (int i = 0, first = 0; i < groups.Length; i++)
            {
                ref FeatureGroup<TUpdate> group = ref groups[i];
                group.Size = (features.Length - first) / (groups.Length - i);
                group.RowStep = table.RowStep;
                group.IsSpread = table.RowStep > 2 * Alignment.CacheLine;
                group.Cells = cells.From(first);
                for (int j = 0; j < group.Size; j++, first++)
                {
                    BinTable.Require((uint)features[first] < (uint)table.Width);
                    group.Bins[j] = (nint)(bins + ((nint)features[first] * table.FeatureStep));
                }
            }

            // The processor foresees by itself how a feature's bytes are read, if they lie side by side.
            bool isByRow = table.RowStep > 1;
            RowEntry* fetchEnd = isByRow ? entries + rows.Length - FeatureGroup<TUpdate>.RowsAhead : entries;
            if (isByRow)
            {
                FetchFirstRows(bins, table.RowStep, rows.Entries, features);
            }

            // The first group asks for all of a short row.
            bool isShort = isByRow && features[^1] - features[0] is >= 0 and < Alignment.CacheLine;
            foreach (ref FeatureGroup<TUpdate> group in groups)
            {
                group.LastFetched = isShort ? groups[^1].Bins[groups[^1].Size - 1] : group.Bins[group.Size - 1];
            }

            int block = isByRow && groups.Length > 1 ? turn : rows.Length;
            for (int row = 0; row < rows.Length; row += block)
            {
                for (int i = 0; i < groups.Length; i++)
                {
                    bool fetches = i == 0 || !isShort;
                    groups[i].Add(entries + row, amounts + row, Math.Min(block, rows.Length - row), fetches ? fetchEnd : entries);
                }
            }
        }
    }

    // Waiting for the first long rows one by one would be much of a small node's time.
    [MethodImpl(Simd.Inline)]
    private static void FetchFirstRows(byte* bins, nint rowStep, ReadOnlySpan<RowEntry> entries, ReadOnlySpan<int> features)
    {
        int length = features[^1] - features[0] + 1;
        if (length > Alignment.CacheLine && length <= features.Length * Alignment.CacheLine)
        {
            foreach (RowEntry entry in entries[..Math.Min(entries.Length, FeatureGroup<TUpdate>.RowsAhead)])
            {
                Prefetch.Of(bins + (entry.Row * rowStep) + features[0], length);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void RequireRows(ReadOnlySpan<RowEntry> entries, int rowCount)
    {
        ReadOnlySpan<Vector256<uint>> fours = MemoryMarshal.Cast<RowEntry, Vector256<uint>>(entries);
        Vector256<uint> greatest = default;
        foreach (Vector256<uint> four in fours)
        {
            greatest = Vector256.Max(greatest, four);
        }

        // The row is the first of an entry's two ints.
        uint last = Math.Max(Math.Max(greatest[0], greatest[2]), Math.Max(greatest[4], greatest[6]));
        foreach (RowEntry entry in entries[(4 * fours.Length)..])
        {
            last = Math.Max(last, (uint)entry.Row);
        }

        BinTable.Require(entries.IsEmpty || last < (uint)rowCount);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>How often each row is drawn for a tree. That follows from the seed, the round and the row's position alone.</summary>
internal sealed class RowDraw
{
    /// <summary>A bootstrap draws no row more often than this.</summary>
    public const int MaxDraws = 16;

    // The leading bits of a row's luck nearly always tell its count.
    private const int LeadingBits = 11;
    private const int RowsPerBlock = 512;
    private const int LuckBits = 53;
    private const byte Unsure = byte.MaxValue;

    private static readonly ushort[] NoClasses = new ushort[RowsPerBlock];

    private readonly TreeProblem _problem;

    // The chance of being drawn more than 0, 1, 2, ... times. With replacement, the count is Poisson distributed.
    private readonly double[] _chances = new double[MaxDraws];
    private readonly byte[] _byLeadingBits = new byte[1 << LeadingBits];

    [MethodImpl(Simd.Hot)]
    public RowDraw(TreeProblem problem)
    {
        _problem = problem;
        _chances[0] = problem.RowShare;
        double exactly = Math.Exp(-problem.RowShare);
        double more = 1;
        for (int draws = 0; draws < MaxDraws && problem.WithReplacement; draws++)
        {
            more -= exactly;
            _chances[draws] = more;
            exactly *= problem.RowShare / (draws + 1);
        }

        for (ulong leading = 0; leading < 1 << LeadingBits; leading++)
        {
            int most = CountOf(leading << (64 - LeadingBits));
            _byLeadingBits[leading] = CountOf(((leading + 1) << (64 - LeadingBits)) - 1) == most ? (byte)most : Unsure;
        }
    }

    /// <summary>Writes an entry for each training row from a first one on that a round draws, and returns how many they are.</summary>
    [MethodImpl(Simd.Hot)]
    public int Fill(Shard shard, int round, int firstRow, Span<RowEntry> entries)
    {
        long seed = SeedOf(round);
        bool samples = _problem.WithReplacement || _problem.RowShare < 1;
        int count = 0;

        // Where every row is taken once, any luck will do.
        Span<ulong> room = stackalloc ulong[RowsPerBlock];
        room.Clear();
        for (int first = firstRow, end = firstRow + entries.Length; first < end; first += RowsPerBlock)
        {
            Span<ulong> luck = room[..Math.Min(RowsPerBlock, end - first)];
            if (samples)
            {
                RowRandom.Bits(seed, shard.FirstRow + first, luck);
            }

            count += Fill(luck, first, shard.Classes is null ? NoClasses : shard.Classes.AsSpan(first), entries[count..]);
        }

        return Drop(shard.HeldOutAmong(firstRow, entries.Length), entries[..count]);
    }

    /// <summary>Sets both numbers of each row that a round does not draw to 0.</summary>
    /// <remarks>The rows fill whole vectors, and are drawn without replacement.</remarks>
    [MethodImpl(Simd.Hot)]
    public void ClearUndrawn(int round, long firstPosition, Span<double> gradients, Span<double> curvatures)
    {
        if (_problem.RowShare == 1)
        {
            return;
        }

        using var room = new Rented<ulong>(gradients.Length);
        Span<ulong> luck = room.Span;
        RowRandom.Bits(SeedOf(round), firstPosition, luck);
        var limit = new Vector<long>((long)Math.Ceiling(_problem.RowShare * (1L << LuckBits)));
        ReadOnlySpan<Vector<long>> bits = MemoryMarshal.Cast<ulong, Vector<long>>(luck);
        Span<Vector<long>> firsts = MemoryMarshal.Cast<double, Vector<long>>(gradients);
        Span<Vector<long>> seconds = MemoryMarshal.Cast<double, Vector<long>>(curvatures);
        for (int i = 0; i < bits.Length; i++)
        {
            var isDrawn = Vector.LessThan(bits[i] >>> (64 - LuckBits), limit);
            firsts[i] &= isDrawn;
            seconds[i] &= isDrawn;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int Drop(ReadOnlySpan<int> heldOut, Span<RowEntry> entries)
    {
        if (heldOut.IsEmpty)
        {
            return entries.Length;
        }

        int count = 0;
        int next = 0;
        foreach (RowEntry entry in entries)
        {
            while (next < heldOut.Length - 1 && heldOut[next] < entry.Row)
            {
                next++;
            }

            entries[count] = entry;
            count += heldOut[next] == entry.Row ? 0 : 1;
        }

        return count;
    }

    private long SeedOf(int round) => RowRandom.Derive(RowRandom.Derive(_problem.Seed, round), 0);

    [MethodImpl(Simd.Hot)]
    private int Fill(ReadOnlySpan<ulong> luck, int firstRow, ReadOnlySpan<ushort> classes, Span<RowEntry> entries)
    {
        byte[] byLeadingBits = _byLeadingBits;
        classes = classes[..luck.Length];
        int count = 0;
        for (int i = 0; i < luck.Length; i++)
        {
            int draws = byLeadingBits[(int)(luck[i] >> (64 - LeadingBits))];
            if (draws == Unsure)
            {
                draws = CountOf(luck[i]);
            }

            entries[count] = new RowEntry(firstRow + i, classes[i], (ushort)draws);
            count += draws > 0 ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(Simd.Inline)]
    private int CountOf(ulong bits)
    {
        double luck = (long)(bits >> (64 - LuckBits)) * (1.0 / (1L << LuckBits));
        int draws = 0;
        while (draws < MaxDraws && luck < _chances[draws])
        {
            draws++;
        }

        return draws;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Authoring;

/// <summary>Codes a quantity by the number of thresholds below it. NaN is lowest in one column, and highest in another.</summary>
/// <remarks>
/// An even grid leads to a few thresholds, which are then compared exactly. A greater value never gets a lesser cell, however the
/// arithmetic rounds, so the thresholds of other cells need no look.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class RankCoder : FeatureCoder
{
    private const int MostThresholds = byte.MaxValue;
    private const int CellsPerThreshold = 8;
    private const int ComparedAtOnce = 4;

    // Adding it rounds a small number, and leaves that in the low bits.
    private const double Rounder = 1L << 52;

    // So many thresholds at each end lie off the grid, which a sentinel would otherwise stretch.
    private const int Outliers = 2;

    // They are filled up with infinity, which is below no value.
    private readonly double[] _thresholds;
    private readonly byte[] _countsBeforeCells;
    private readonly sbyte[] _codesOfBytes = new sbyte[byte.MaxValue + 1];
    private readonly double _origin;
    private readonly double _scale;
    private readonly double _lastCell;

    // A power of two that no cell's thresholds outnumber.
    private readonly int _reach;

    [MethodImpl(Simd.Hot)]
    private RankCoder(int feature, int firstColumn, ReadOnlySpan<double> ascending)
        : base(feature, firstColumn, columns: 2)
    {
        int cells = CellsPerThreshold * ascending.Length;
        int outliers = Math.Min(Outliers, (ascending.Length - 1) / 2);
        double scale = cells / (ascending[^(outliers + 1)] - ascending[outliers]);
        _origin = double.IsFinite(ascending[outliers]) ? ascending[outliers] : 0;
        _scale = double.IsNormal(scale) ? scale : 1;
        _lastCell = cells - 1;
        _countsBeforeCells = new byte[cells];
        _reach = ComparedAtOnce;
        for (int cell = 0, count = 0; cell < cells; cell++)
        {
            _countsBeforeCells[cell] = (byte)count;
            while (count < ascending.Length && (uint)CellsOf(new Vector<double>(ascending[count]))[0] == cell)
            {
                count++;
            }

            _reach = Math.Max(_reach, (int)BitOperations.RoundUpToPowerOf2((uint)(count - _countsBeforeCells[cell])));
        }

        _thresholds = new double[ascending.Length + _reach];
        for (int i = 0; i < _thresholds.Length; i++)
        {
            _thresholds[i] = i < ascending.Length ? ascending[i] : double.PositiveInfinity;
        }

        for (int value = 0, rank = 0; value <= byte.MaxValue; value++)
        {
            while (_thresholds[rank] < value)
            {
                rank++;
            }

            _codesOfBytes[value] = CodeOf(rank);
        }
    }

    /// <summary>A coder for some splits of a quantity, or null if they have more than 255 distinct thresholds.</summary>
    /// <param name="feature">Its position in a row.</param>
    /// <param name="firstColumn">Where its codes go.</param>
    /// <param name="thresholds">For each of one or more splits, the greatest value that goes left.</param>
    [MethodImpl(Simd.Hot)]
    public static RankCoder? Of(int feature, int firstColumn, ReadOnlySpan<double> thresholds)
    {
        ArgumentOutOfRangeException.ThrowIfZero(thresholds.Length, nameof(thresholds));
        Span<double> ascending = stackalloc double[MostThresholds];
        int count = 0;
        foreach (double given in thresholds)
        {
            double threshold = Ordered(given);
            int place = CountBelow(ascending[..count], threshold);
            if (place < count && ascending[place] == threshold)
            {
                continue;
            }

            if (count == MostThresholds)
            {
                return null;
            }

            ascending[place..count].CopyTo(ascending[(place + 1)..]);
            ascending[place] = threshold;
            count++;
        }

        return new RankCoder(feature, firstColumn, ascending[..count]);
    }

    /// <summary>The test of a split at one of its thresholds.</summary>
    [MethodImpl(Simd.Inline)]
    public CodeTest TestOf(double threshold, bool missingGoesRight) =>
        new(FirstColumn + (missingGoesRight ? 1 : 0), Mask: -1, CodeOf(CountBelow(_thresholds, Ordered(threshold))));

    [MethodImpl(Simd.Hot)]
    private protected override void Code<T>(T* values, nint step, nint rowCount, sbyte* codes)
    {
        if (typeof(T) == typeof(byte))
        {
            LookUp((byte*)values, step, rowCount, codes);
        }
        else
        {
            double* adjacent = stackalloc double[BlockRows];
            for (nint row = 0; row < rowCount; row++, values += step)
            {
                adjacent[row] = Widen(*values);
            }

            Search(adjacent, rowCount, codes);
        }
    }

    // No value is above NaN, and none is above infinity.
    [MethodImpl(Simd.Inline)]
    private static double Ordered(double threshold) => double.IsNaN(threshold) ? double.PositiveInfinity : threshold;

    // Codes are signed, since AVX2 compares no other bytes.
    [MethodImpl(Simd.Inline)]
    private static sbyte CodeOf(nint rank) => (sbyte)(rank + sbyte.MinValue);

    [MethodImpl(Simd.Inline)]
    private Vector<ulong> CellsOf(Vector<double> values)
    {
        Vector<double> places = Vector.MaxNative((values - new Vector<double>(_origin)) * _scale, Vector<double>.Zero);
        return Vector.AsVectorUInt64(Vector.MinNative(places, new Vector<double>(_lastCell)) + new Vector<double>(Rounder));
    }

    [MethodImpl(Simd.Hot)]
    private static int CountBelow(ReadOnlySpan<double> ascending, double value)
    {
        int below = 0;
        for (int open = ascending.Length; open > 0; open /= 2)
        {
            int half = (open + 1) / 2;
            below += half * (ascending[below + half - 1] < value ? 1 : 0);
        }

        return below;
    }

    [MethodImpl(Simd.Inline)]
    private void LookUp(byte* values, nint step, nint rowCount, sbyte* codes)
    {
        fixed (sbyte* table = _codesOfBytes)
        {
            for (nint row = 0; row < rowCount; row++, values += step)
            {
                codes[row] = table[*values];
            }
        }

        Unsafe.CopyBlockUnaligned(codes + BlockRows, codes, BlockRows);
    }

    [MethodImpl(Simd.Hot)]
    private void Search(double* values, nint rowCount, sbyte* codes)
    {
        ulong* cells = stackalloc ulong[BlockRows];
        for (nint row = 0; row < rowCount; row += Vector<double>.Count)
        {
            CellsOf(Vector.Load(values + row)).Store(cells + row);
        }

        nint firstHalf = _reach / 2;
        fixed (double* thresholds = _thresholds)
        fixed (byte* countsBefore = _countsBeforeCells)
        {
            for (nint row = 0; row < rowCount; row++)
            {
                double value = values[row];
                if (double.IsNaN(value))
                {
                    codes[row] = sbyte.MinValue;
                    codes[BlockRows + row] = sbyte.MaxValue;
                    continue;
                }

                nint rank = countsBefore[(uint)cells[row]];
                for (nint half = firstHalf; half >= ComparedAtOnce; half >>= 1)
                {
                    rank += half * (thresholds[rank + half - 1] < value ? 1 : 0);
                }

                Vector256<double> areBelow = Vector256.LessThan(Vector256.Load(thresholds + rank), Vector256.Create(value));
                sbyte code = CodeOf(rank + BitOperations.PopCount(areBelow.ExtractMostSignificantBits()));
                codes[row] = code;
                codes[BlockRows + row] = code;
            }
        }
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Rounds rows' gradients and curvatures to 16 bits each, which fit their entries, and keeps the totals.</summary>
/// <remarks>
/// A number is rounded up with the chance of its fraction, so that many small ones keep their sum. The luck follows from the seed and the
/// row's position alone. A row that is left with nothing gets no entry, and so costs no more time.
/// </remarks>
/// <param name="gradientStep">What a gradient is counted in. None may exceed <see cref="MostSteps" /> of it.</param>
/// <param name="curvatureStep">The same for curvatures, which are not negative.</param>
/// <param name="seed">Decides the luck.</param>
/// <param name="origin">The position of row 0 among all rows.</param>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class RowPacking(double gradientStep, double curvatureStep, long seed, long origin)
{
    /// <summary>The most steps in a number, which leaves room to round it up.</summary>
    public const int MostSteps = short.MaxValue - 1;

    private const int Abreast = 4;
    private const double FaintSteps = 2;

    // Squares are counted in this, so that the sum of billions stays exact.
    private const double SquareStep = 256;

    // Multiples of the golden ratio spread more evenly than random numbers.
    private const ulong Stride = 0x9E3779B97F4A7C15;

    // With this added, a whole number stands in a double's lowest bits.
    private const double ToLowestBits = 3L << 51;

    /// <summary>The steps in all gradients so far.</summary>
    public double Gradients { get; private set; }

    /// <summary>The steps in all curvatures so far.</summary>
    public double Curvatures { get; private set; }

    /// <summary>The squares of the steps in all gradients so far, each rounded to a multiple of 256.</summary>
    public double Squares { get; private set; }

    /// <summary>How many rows so far had a gradient, but under two steps in it or under one in their curvature.</summary>
    public long FaintRows { get; private set; }

    /// <summary>Writes the entries of some rows, and returns how many they are.</summary>
    /// <param name="firstRow">The first one's number.</param>
    /// <param name="gradients">Each row's weighted gradient.</param>
    /// <param name="curvatures">Each row's weighted curvature.</param>
    /// <param name="entries">Room for an entry for each.</param>
    [MethodImpl(Simd.Hot)]
    public int Pack(int firstRow, ReadOnlySpan<double> gradients, ReadOnlySpan<double> curvatures, Span<RowEntry> entries)
    {
        int whole = gradients.Length & -Abreast;
        int count = PackFours(firstRow, gradients[..whole], curvatures, entries);
        if (whole == gradients.Length)
        {
            return count;
        }

        Span<double> rest = [0, 0, 0, 0, 0, 0, 0, 0];
        Span<RowEntry> last = stackalloc RowEntry[Abreast];
        gradients[whole..].CopyTo(rest);
        curvatures[whole..gradients.Length].CopyTo(rest[Abreast..]);
        int more = PackFours(firstRow + whole, rest[..Abreast], rest[Abreast..], last);
        last[..more].CopyTo(entries[count..]);
        return count + more;
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<long> LowestBits(Vector256<double> whole) => (whole + Vector256.Create(ToLowestBits)).AsInt64();

    [MethodImpl(Simd.Hot)]
    private int PackFours(int firstRow, ReadOnlySpan<double> gradients, ReadOnlySpan<double> curvatures, Span<RowEntry> entries)
    {
        var perGradient = Vector256.Create(1 / gradientStep);
        var perCurvature = Vector256.Create(1 / curvatureStep);
        var rows = Vector256.CreateSequence<long>(firstRow, 1);
        var states = Vector256.CreateSequence((ulong)seed + ((ulong)(origin + firstRow) * Stride), Stride);
        Vector256<double> gradientSums = default;
        Vector256<double> curvatureSums = default;
        Vector256<double> squareSums = default;
        Vector256<long> faint = default;
        long count;
        fixed (double* gradient = gradients, curvature = curvatures[..gradients.Length])
        fixed (RowEntry* first = entries[..gradients.Length])
        fixed (int* orders = RowPartition.SetBitsFirst)
        {
            RowEntry* next = first;
            for (nint at = 0, end = gradients.Length; at < end; at += Abreast)
            {
                Vector256<double> luck = ((states >>> 12).AsDouble() | Vector256<double>.One) - Vector256<double>.One;
                Vector256<double> signed = Vector256.Load(gradient + at) * perGradient;
                var size = Vector256.Abs(signed);
                var steps = Vector256.Floor(size + luck);
                Vector256<double> bend = Vector256.Load(curvature + at) * perCurvature;
                var weight = Vector256.Floor(bend + luck);

                // A row with a gradient keeps some weight, so that its bin never looks empty.
                weight = Vector256.MaxNative(weight, Vector256.MinNative(steps, Vector256<double>.One));
                squareSums += Vector256.Round(steps * steps * (1 / SquareStep));
                steps |= signed ^ size;
                gradientSums += steps;
                curvatureSums += weight;
                var isSmall = Vector256.LessThan(Vector256.MinNative(size, bend + bend), Vector256.Create(FaintSteps));
                faint -= (isSmall & Vector256.GreaterThan(size, default)).AsInt64();

                Vector256<long> packed = rows | ((LowestBits(steps) << 48) >>> 16) | (LowestBits(weight) << 48);
                uint kept = Vector256.GreaterThan(weight, default).ExtractMostSignificantBits();
                Vector256.ShuffleNative(packed.AsInt32(), Vector256.Load(orders + (kept * 8))).Store((int*)next);
                next += uint.PopCount(kept);
                rows += Vector256.Create<long>(Abreast);
                states += Vector256.Create(unchecked(Abreast * Stride));
            }

            count = next - first;
        }

        Gradients += Vector256.Sum(gradientSums);
        Curvatures += Vector256.Sum(curvatureSums);
        Squares += Vector256.Sum(squareSums) * SquareStep;
        FaintRows += Vector256.Sum(faint);
        return (int)count;
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Authoring;

/// <summary>Rounds rows' gradients and curvatures to 16 bits each, which fit their entries, and keeps the totals.</summary>
/// <remarks>
/// A number is rounded up with the chance of its fraction, so that many small ones keep their sum. The luck follows from the seed and the
/// row's position alone. A row that is left with nothing gets no mark, and so costs no more time.
/// </remarks>
/// <param name="gradientStep">What a gradient is counted in. None may exceed <see cref="MostSteps" /> of it.</param>
/// <param name="curvatureStep">The same for curvatures, which are not negative.</param>
/// <param name="leastSteps">A row with fewer steps in both is scaled up to so many, and kept that much more rarely.</param>
/// <param name="seed">Decides the luck.</param>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class RowPacking(double gradientStep, double curvatureStep, int leastSteps, long seed)
{
    /// <summary>The most steps in a number, which leaves room to round it up.</summary>
    public const int MostSteps = short.MaxValue - 1;

    private const int Abreast = 8;
    private const float FaintSteps = 2;
    private const float Tiny = 1e-6f;

    // Squares lose their lowest bits, so that those of so many rows fit an int, and those of all a double.
    private const int DroppedBits = 10;
    private const int MostRows = 1 << 10;

    // Multiples of the golden ratio spread more evenly than random numbers.
    private const uint Stride = 0x9E3779B9;

    /// <summary>The steps in all gradients so far.</summary>
    public long Gradients { get; private set; }

    /// <summary>The steps in all curvatures so far.</summary>
    public long Curvatures { get; private set; }

    /// <summary>The squares of all gradients so far, each to the nearest 1,024.</summary>
    public double Squares { get; private set; }

    /// <summary>How many rows so far had a gradient, but under two steps in it or under one in their curvature.</summary>
    public long FaintRows { get; private set; }

    /// <summary>Packs up to 1,024 rows, in the form that <see cref="RowMarks.List" /> reads.</summary>
    /// <param name="position">The first one's place among all rows.</param>
    /// <param name="gradients">Each row's weighted gradient, with zeros up to a whole word of marks.</param>
    /// <param name="curvatures">Each row's weighted curvature, likewise.</param>
    /// <param name="steps">Receives both of each row.</param>
    /// <param name="marks">Receives a bit for each row, which is set unless both are 0.</param>
    [MethodImpl(Simd.Hot)]
    public void Pack(long position, ReadOnlySpan<double> gradients, ReadOnlySpan<double> curvatures, Span<int> steps, Span<ulong> marks)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(gradients.Length, marks.Length * RowMarks.RowsPerWord, nameof(gradients));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(gradients.Length, MostRows, nameof(gradients));
        var perGradient = Vector256.Create(1 / gradientStep);
        var perCurvature = Vector256.Create(1 / curvatureStep);
        var states = Vector256.CreateSequence((uint)seed + ((uint)position * Stride), Stride);
        Vector256<int> gradientSums = default;
        Vector256<int> curvatureSums = default;
        Vector256<int> squares = default;
        Vector256<int> faint = default;
        fixed (double* gradient = gradients, curvature = curvatures[..gradients.Length])
        fixed (int* packed = steps[..gradients.Length])
        fixed (byte* firstMarks = MemoryMarshal.AsBytes(marks))
        {
            byte* eightMarks = firstMarks;
            for (nint at = 0, end = gradients.Length; at < end; at += Abreast)
            {
                Vector256<float> luck = ((states >>> 9).AsSingle() | Vector256<float>.One) - Vector256<float>.One;
                Vector256<float> signed = InSteps(gradient + at, perGradient);
                Vector256<float> bend = InSteps(curvature + at, perCurvature);
                var size = Vector256.Abs(signed);
                var isSmall = Vector256.LessThan(Vector256.MinNative(size, bend + bend), Vector256.Create(FaintSteps));
                faint -= (isSmall & Vector256.GreaterThan(size, default)).AsInt32();
                if (leastSteps > 0)
                {
                    // The luck of a row that is kept is still spread evenly when it is scaled too.
                    var larger = Vector256.MaxNative(Vector256.MaxNative(size, bend), Vector256.Create(Tiny));
                    var factor = Vector256.MaxNative(Vector256.Create<float>(leastSteps) / larger, Vector256<float>.One);
                    factor &= Vector256.LessThan(luck * factor, Vector256<float>.One);
                    luck *= factor;
                    size *= factor;
                    bend *= factor;
                }

                var whole = Vector256.ConvertToInt32Native(size + luck);

                // A row with a gradient keeps some weight, so that its bin never looks empty.
                var weight = Vector256.Max(Vector256.ConvertToInt32Native(bend + luck), Vector256.Min(whole, Vector256<int>.One));
                Vector256<int> sign = signed.AsInt32() >> 31;
                whole = (whole ^ sign) - sign;
                gradientSums += whole;
                curvatureSums += weight;
                squares += ((whole * whole) + Vector256.Create(1 << (DroppedBits - 1))) >> DroppedBits;

                ((weight << 16) | (whole & Vector256.Create((int)ushort.MaxValue))).Store(packed + at);
                *eightMarks++ = (byte)(-weight).ExtractMostSignificantBits();
                states += Vector256.Create(unchecked(Abreast * Stride));
            }
        }

        Gradients += Vector256.Sum(gradientSums);
        Curvatures += Vector256.Sum(curvatureSums);
        Squares += (long)Vector256.Sum(squares) << DroppedBits;
        FaintRows += Vector256.Sum(faint);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> InSteps(double* eight, Vector256<double> perStep) =>
        Vector256.Narrow(Vector256.Load(eight) * perStep, Vector256.Load(eight + 4) * perStep);
}

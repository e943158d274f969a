using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>One step of Adam (Kingma and Ba), with its usual decays of 0.9 and 0.999.</summary>
[Experimental(Experiments.LowLevel)]
public readonly struct AdamStep
{
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const double Epsilon = 1e-8;

    // Keeps the running sums of a parameter without gradient from decaying into denormals, which are very slow.
    private const double Trickle = 1e-16;

    private readonly double _size;
    private readonly double _gradientScale;

    /// <summary>Prepares a step.</summary>
    /// <param name="size">The step size.</param>
    /// <param name="gradientScale">What turns the batch's summed gradient into a mean.</param>
    /// <param name="number">Which step this is, from 1.</param>
    [MethodImpl(Simd.Hot)]
    public AdamStep(double size, double gradientScale, double number)
    {
        _size = size * Math.Sqrt(1 - Math.Pow(SquareDecay, number)) / (1 - Math.Pow(MeanDecay, number));
        _gradientScale = gradientScale;
    }

    /// <summary>Moves as many parameters as there are gradients, and their running means and mean squares, in one pass.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Apply<T>(Span<T> parameters, Span<T> means, Span<T> squares, ReadOnlySpan<T> gradient, SimdWidth width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = gradient.Length;
        fixed (T* p = parameters[..count], m = means[..count], s = squares[..count], g = gradient)
        {
            var kernel = new Kernel<T>(this, p, m, s, g, count);
            Simd.Run<Kernel<T>, T>(width, ref kernel);
        }
    }

    private readonly unsafe struct Kernel<T>(AdamStep step, T* parameters, T* means, T* squares, T* gradient, int count) : IKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Simd.Inline)]
        public void Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            int whole = count - (count % TLanes.Count);
            Run<TLanes>(0, whole);
            if (whole < count)
            {
                Run<ScalarLane<T>>(whole, count);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static TLanes Repeat<TLanes>(double value)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Broadcast(T.CreateTruncating(value));

        [MethodImpl(Simd.Hot)]
        private void Run<TLanes>(nint first, nint end)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes scale = Repeat<TLanes>(step._gradientScale);
            TLanes downhill = Repeat<TLanes>(-step._size);
            TLanes trickle = Repeat<TLanes>(Trickle);
            TLanes meanShare = Repeat<TLanes>(1 - MeanDecay);
            TLanes squareShare = Repeat<TLanes>(1 - SquareDecay);
            TLanes epsilon = Repeat<TLanes>(Epsilon);
            for (nint i = first; i < end; i += TLanes.Count)
            {
                TLanes slope = TLanes.MultiplyAdd(TLanes.Load(gradient + i), scale, trickle);
                TLanes mean = TLanes.Load(means + i);
                TLanes square = TLanes.Load(squares + i);
                mean = TLanes.MultiplyAdd(meanShare, slope - mean, mean);
                square = TLanes.MultiplyAdd(squareShare, (slope * slope) - square, square);
                mean.Store(means + i);
                square.Store(squares + i);
                TLanes direction = mean / (TLanes.Sqrt(square) + epsilon);
                TLanes.MultiplyAdd(downhill, direction, TLanes.Load(parameters + i)).Store(parameters + i);
            }
        }
    }
}

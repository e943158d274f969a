using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>How a mini-batch's gradient changes the parameters.</summary>
internal enum UpdateRule
{
    Sgd,
    Adagrad,
    Adam,
}

/// <param name="Size">The step size.</param>
/// <param name="GradientScale">What turns the batch's summed gradient into a mean.</param>
/// <param name="Number">Which step this is, from 1.</param>
internal readonly record struct UpdateStep(double Size, double GradientScale, double Number);

/// <summary>What the update rules keep, and how those other than <see cref="AdamStep" /> move a parameter.</summary>
internal static class UpdateRules
{
    private const double Epsilon = 1e-8;

    public static int SumsPerParameter(this UpdateRule rule) => rule switch { UpdateRule.Sgd => 0, UpdateRule.Adagrad => 1, _ => 2 };

    /// <summary>Adagrad's step size for a parameter whose squared gradients add up to <paramref name="squares" />.</summary>
    [MethodImpl(Simd.Inline)]
    public static double AdaptedSize(double size, double squares) => size / (Math.Sqrt(squares) + Epsilon);

    /// <summary>A plain step on value i, or Adagrad's if there are squares, and then the penalty's, to which it is a parameter.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Proximal<T>(Span<T> values, Span<T> squares, int i, double gradient, Penalty penalty, int parameter, UpdateStep step)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double slope = gradient * step.GradientScale;
        double size = step.Size;
        if (!squares.IsEmpty)
        {
            squares[i] += T.CreateTruncating(slope * slope);
            size = AdaptedSize(size, double.CreateTruncating(squares[i]));
        }

        values[i] = T.CreateTruncating(penalty.Apply(parameter, double.CreateTruncating(values[i]) - (size * slope), size));
    }
}

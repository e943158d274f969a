namespace SparkMl.Kernels;

/// <summary>How far an operator's score, in centred floats and in any order of positions, may lie from its total in doubles.</summary>
/// <remarks>
/// It exists for an operator that sums, or takes the largest of, terms that rise with the gap. Either is then at most
/// <see cref="Factor" /> times the sum of the other and the query's slack. See docs/neighbor-proof.md.
/// </remarks>
internal sealed class GapMargin
{
    /// <summary>Floats hold every whole number up to this.</summary>
    public const int WholeLimit = 1 << 24;

    private const double Rounding = 1.0 / WholeLimit;
    private const double LeastShare = 1.0 / 2048;

    // Floats reach 2^±126. The rest is room for the number of terms.
    private const int MostBits = 100;
    private const int MostDimensions = 100_000;
    private const int LeastBitsOfReach = 8;

    private readonly double _floorPerValue;

    private GapMargin(double degree, double bits, int width)
    {
        // Few dimensions have near neighbours, which need a low floor; many have crowded distances, which need a low factor.
        double share = Math.Max(LeastShare, 1.0 / (16 * width)) / degree;
        _floorPerValue = 3 * Rounding / share;
        Reach = Math.ScaleB(1, (int)((MostBits - bits) / degree));
        Factor = Math.Pow(1 + share + (4 * Rounding), degree) * (1 + (2 * Rounding * (bits + width + 2)));
    }

    /// <summary>The largest gap that floats can take. Centred values are clamped to half of it, which only lowers a score.</summary>
    public double Reach { get; }

    public double Factor { get; }

    /// <summary>Whether whole gaps give whole terms. A score below <see cref="WholeLimit" /> is then the very total.</summary>
    public bool KeepsWhole { get; private init; }

    /// <summary>The margin of an operator, or null if it is not of that kind.</summary>
    public static GapMargin? Of<TOperator>(TOperator operation, int width)
        where TOperator : struct, IDistanceOperator
    {
        if (width > MostDimensions)
        {
            return null;
        }

        Form joining = Form.Total;
        double degree = 1;
        double bits = 0;
        bool keepsWhole = true;
        for (int position = 0; position < width; position++)
        {
            Symbol next = operation.Add(new Symbol(Form.Total), new Symbol(Form.Query), new Symbol(Form.Row), position);
            joining = joining == Form.Total && next.Form is (Form.Summed or Form.Largest) ? next.Form : joining;
            if (next.Form != joining && next.Form != Form.Total)
            {
                return null;
            }

            degree = Math.Max(degree, next.Degree);
            bits = Math.Max(bits, next.Bits);
            keepsWhole &= !next.HasFractions;
        }

        return bits + (degree * LeastBitsOfReach) <= MostBits ? new GapMargin(degree, bits, width) { KeepsWhole = keepsWhole } : null;
    }

    /// <summary>The gap below which rounding may hide a difference from a centred value.</summary>
    public double Floor(double value) => Math.Max(_floorPerValue * Math.Abs(value), 1 / Reach);
}

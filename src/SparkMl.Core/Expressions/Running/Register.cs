using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Expressions;

/// <summary>The values of one term for a block of rows.</summary>
/// <remarks>Every type has <see cref="Numbers" />, where NaN marks a missing row, so gaps spread by plain arithmetic.</remarks>
internal sealed class Register
{
    public Register(SqlType type, int rows)
    {
        int padded = Lanes(rows) * Vector<double>.Count;
        Numbers = new double[padded];
        Wholes = type.IsWhole() ? new long[padded] : [];
        Texts = type == SqlType.Text ? new string?[rows] : [];
    }

    /// <summary>Numbers, and booleans as 1 and 0. The other types have 0 where they have a value.</summary>
    public double[] Numbers { get; }

    public long[] Wholes { get; }

    public string?[] Texts { get; }

    /// <summary>If its values are few, their codes. These then take the place of <see cref="Texts" />, for all blocks.</summary>
    public Coding? Coding { get; set; }

    public Value this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            if (Texts.Length > 0)
            {
                return Coding is null ? Texts[row] : Coding[row];
            }

            return Wholes.Length == 0 || double.IsNaN(Numbers[row]) ? (Value)Numbers[row] : (Value)Wholes[row];
        }

        [MethodImpl(Simd.Inline)]
        set
        {
            double number = 0;
            if (Texts.Length > 0)
            {
                Texts[row] = value.Text;
            }
            else if (Wholes.Length > 0)
            {
                Wholes[row] = value.Whole;
            }
            else
            {
                number = value.Number;
            }

            Numbers[row] = value.IsMissing ? double.NaN : number;
        }
    }

    /// <summary>The vectors that cover some rows. What lies past the last row means nothing.</summary>
    public Span<Vector<double>> NumberLanes(int rows) => MemoryMarshal.Cast<double, Vector<double>>(Numbers.AsSpan())[..Lanes(rows)];

    /// <inheritdoc cref="NumberLanes" />
    public Span<Vector<long>> WholeLanes(int rows) => MemoryMarshal.Cast<long, Vector<long>>(Wholes.AsSpan())[..Lanes(rows)];

    private static int Lanes(int rows) => (rows + Vector<double>.Count - 1) / Vector<double>.Count;
}

using System.Runtime.CompilerServices;

namespace SparkMl.Expressions;

/// <summary>Gathers the blocks of a register into a column.</summary>
internal sealed class ResultColumn(SqlType type, int rowCount)
{
    private readonly double[] _numbers = GC.AllocateUninitializedArray<double>(type.IsWhole() || type == SqlType.Text ? 0 : rowCount);
    private readonly long[] _wholes = GC.AllocateUninitializedArray<long>(type.IsWhole() ? rowCount : 0);
    private readonly string?[] _texts = new string?[type == SqlType.Text ? rowCount : 0];
    private bool[]? _missing;

    [MethodImpl(Simd.Hot)]
    public void Add(Register block, int first, int rows)
    {
        ReadOnlySpan<double> numbers = block.Numbers.AsSpan(0, rows);
        if (type == SqlType.Text)
        {
            block.Texts.AsSpan(0, rows).CopyTo(_texts.AsSpan(first));
        }
        else if (type.IsWhole())
        {
            block.Wholes.AsSpan(0, rows).CopyTo(_wholes.AsSpan(first));
            MarkMissing(numbers, first);
        }
        else
        {
            numbers.CopyTo(_numbers.AsSpan(first));
        }
    }

    public Column Build()
    {
        if (type == SqlType.Text)
        {
            return new TextColumn(_texts);
        }

        return type.IsWhole() ? new WholeColumn(_wholes, _missing) : NumericColumn.Of(_numbers);
    }

    [MethodImpl(Simd.Hot)]
    private void MarkMissing(ReadOnlySpan<double> gaps, int first)
    {
        for (int row = 0; row < gaps.Length; row++)
        {
            if (double.IsNaN(gaps[row]))
            {
                // What a register holds for a missing row depends on the rows before it.
                _missing ??= new bool[rowCount];
                _missing[first + row] = true;
                _wholes[first + row] = 0;
            }
        }
    }
}

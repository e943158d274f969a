using System.Runtime.CompilerServices;

namespace SparkMl.Expressions;

/// <summary>Gathers the blocks of a register into a column.</summary>
internal sealed class ResultColumn(SqlType type, int rowCount)
{
    private readonly double[] _numbers = GC.AllocateUninitializedArray<double>(type.IsWhole() || type == SqlType.Text ? 0 : rowCount);
    private readonly long[] _wholes = GC.AllocateUninitializedArray<long>(type.IsWhole() ? rowCount : 0);
    private string?[]? _texts;
    private ushort[]? _codes;
    private Coding? _coding;
    private bool[]? _missing;

    [MethodImpl(Simd.Hot)]
    public void Add(Register block, int first, int rows)
    {
        ReadOnlySpan<double> numbers = block.Numbers.AsSpan(0, rows);
        if (type == SqlType.Text && block.Coding is not null)
        {
            _coding = block.Coding;
            _codes ??= GC.AllocateUninitializedArray<ushort>(rowCount);
            _coding.Codes.AsSpan(0, rows).CopyTo(_codes.AsSpan(first));
        }
        else if (type == SqlType.Text)
        {
            _texts ??= new string?[rowCount];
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
            string?[]? words = _coding is null ? null : Array.ConvertAll(_coding.Values.ToArray(), word => word.Text);
            return words is null ? new TextColumn(_texts) : new TextColumn(words, _codes);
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

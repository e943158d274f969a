using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>The cells of one column in some neighbouring rows, as places in the text.</summary>
internal readonly ref struct CellRun(ReadOnlySpan<byte> text, ReadOnlySpan<int> borders, ReadOnlySpan<int> rows, int firstRow)
{
    public const int Longest = 256;

    private readonly ReadOnlySpan<int> _borders = borders;
    private readonly ReadOnlySpan<int> _rows = rows;

    public ReadOnlySpan<byte> Text { get; } = text;

    /// <summary>The number of the first cell's row in its chunk.</summary>
    public int FirstRow => firstRow;

    public int Count => _rows.Length;

    public (int Start, int End) this[int cell]
    {
        [MethodImpl(Simd.Inline)]
        get => (_borders[_rows[cell]] + 1, _borders[_rows[cell] + 1]);
    }
}

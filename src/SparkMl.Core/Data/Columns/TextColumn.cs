using System.Diagnostics.CodeAnalysis;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A column of text, with null for a missing value.</summary>
public sealed class TextColumn : Column
{
    internal const string Key = "texts";

    private const string WrittenKey = "written";
    private const int SampleRows = 256;

    // It holds either the values, or for each row a code that picks one of some words.
    private readonly ReadOnlyMemory<string?> _values;
    private readonly ReadOnlyMemory<ushort> _codes;
    private readonly string?[]? _words;
    private string?[]? _lookedUp;

    /// <summary>Wraps values.</summary>
    /// <param name="values">One value per row. The column keeps this memory, so do not change it afterwards.</param>
    public TextColumn(ReadOnlyMemory<string?> values)
        : base(values.Length) => _values = values;

    /// <summary>Wraps values that recur, at two bytes a row. The column keeps this memory, so do not change it afterwards.</summary>
    /// <param name="words">The values that occur.</param>
    /// <param name="codes">For each row, the position of its value among those.</param>
    [Experimental(Experiments.LowLevel)]
    public TextColumn(string?[] words, ReadOnlyMemory<ushort> codes)
        : base(codes.Length)
    {
        _words = words;
        _codes = codes;
    }

    /// <summary>One value per row.</summary>
    public ReadOnlySpan<string?> Values => _words is null ? _values.Span : _lookedUp ?? LookUp();

    /// <inheritdoc />
    public override long Bytes
    {
        get
        {
            // Readers share repeated strings, so a sample's distinct ones stand for the rest.
            // Codes count as the values that they may become.
            string?[] sample = Slice(0, Math.Min(RowCount, SampleRows)).Values.ToArray();
            long sampleBytes = sample.Distinct().Sum(text => 24L + (2 * text?.Length ?? 0));
            return ((Written is null ? 8L : 16L) * RowCount) + (sampleBytes * Math.Max(1, RowCount / SampleRows));
        }
    }

    /// <summary>The cells as they stood in a file, if any differs from its value, as <c>NA</c> does from null.</summary>
    internal TextColumn? Written { get; init; }

    /// <summary>The values that <see cref="Codes" /> pick, or null if it holds one for each row.</summary>
    internal string?[]? Words => _words;

    internal ReadOnlySpan<ushort> Codes => _codes.Span;

    /// <summary>A row's value.</summary>
    public string? this[int row] => _words is null ? _values.Span[row] : _words[_codes.Span[row]];

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public override TextColumn Take(ReadOnlySpan<int> rows)
    {
        // A few rows must not keep all the words alive.
        if (rows.Length >= _words?.Length)
        {
            return new TextColumn(_words!, Gather(_codes.Span, rows)) { Written = Written?.Take(rows) };
        }

        var taken = new string?[rows.Length];
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = this[rows[i]];
        }

        return new TextColumn(taken) { Written = Written?.Take(rows) };
    }

    /// <inheritdoc />
    public override TextColumn Slice(int firstRow, int rowCount) => _words is null
        ? new(_values.Slice(firstRow, rowCount)) { Written = Written?.Slice(firstRow, rowCount) }
        : new(_words, _codes.Slice(firstRow, rowCount)) { Written = Written?.Slice(firstRow, rowCount) };

    /// <inheritdoc />
    public override bool IsMissing(int row) => this[row] is null;

    /// <inheritdoc />
    public override int Compare(int row, Column other, int otherRow) => string.CompareOrdinal(this[row], ((TextColumn)other)[otherRow]);

    /// <inheritdoc />
    public override ulong Hash(int row) => HashOf(this[row]);

    /// <summary>The text that stands for a number, as a category or label: null for NaN, and <c>0</c> for -0.</summary>
    public static string? Spell(double number) => double.IsNaN(number) ? null : Display.Number(number + 0.0);

    internal static TextColumn From(NumericColumn numbers) => new(Array.ConvertAll(numbers.ToArray(), Spell));

    internal static TextColumn Read(StateReader state) =>
        new(state.GetNullableTexts(Key)) { Written = state.Has(WrittenKey) ? Read(state.GetGroup(WrittenKey)) : null };

    internal static ulong HashOf(string? text) => text is null ? MissingHash : XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));

    internal override void Save(StateWriter state)
    {
        state.Add(Key, Values.ToArray());
        if (Written is not null)
        {
            state.AddGroup(WrittenKey, Written.Save);
        }
    }

    internal override void CopyTo(int row, Scalar cell) => cell.Set(this[row]);

    [MethodImpl(Simd.Hot)]
    internal void CopyTo(Span<string?> values)
    {
        _values.Span.CopyTo(values);
        ReadOnlySpan<ushort> codes = _codes.Span;
        for (int row = 0; row < codes.Length; row++)
        {
            values[row] = _words![codes[row]];
        }
    }

    internal override TextColumn AsWritten() => Written ?? this;

    internal override bool IsMissingAs(ColumnType type, int row) => IsMissing(row) || type.TakesAsMissing(this[row]);

    [MethodImpl(Simd.Hot)]
    internal override void Measure(Span<ColumnExtent> extents)
    {
        int missing = 0;
        for (int row = 0; row < RowCount; row++)
        {
            missing += this[row] is null ? 1 : 0;
        }

        extents[0].Missing += missing;
    }

    private protected override Column? ConcatAll(IReadOnlyList<Column> parts)
    {
        if (!parts.All(part => part is TextColumn))
        {
            return null;
        }

        TextColumn[] texts = [.. parts.Cast<TextColumn>()];
        bool isRespelled = Array.Exists(texts, part => part.Written is not null);
        return Join(texts, written: isRespelled ? Join(Array.ConvertAll(texts, part => part.Written ?? part), written: null) : null);
    }

    [MethodImpl(Simd.Hot)]
    private static TextColumn Join(TextColumn[] parts, TextColumn? written)
    {
        int rowCount = parts.Sum(part => part.RowCount);
        int row = 0;
        bool areCoded = Array.TrueForAll(parts, part => part._words is not null);
        if (!areCoded || parts.Sum(part => (long)part._words!.Length) > Math.Min(rowCount, ushort.MaxValue))
        {
            var values = new string?[rowCount];
            foreach (TextColumn part in parts)
            {
                part.CopyTo(values.AsSpan(row));
                row += part.RowCount;
            }

            return new TextColumn(values) { Written = written };
        }

        List<string?> words = [];
        ushort[] codes = GC.AllocateUninitializedArray<ushort>(rowCount);
        foreach (TextColumn part in parts)
        {
            foreach (ushort code in part._codes.Span)
            {
                codes[row] = (ushort)(words.Count + code);
                row++;
            }

            words.AddRange(part._words!);
        }

        return new TextColumn([.. words], codes) { Written = written };
    }

    private string?[] LookUp()
    {
        var values = new string?[RowCount];
        CopyTo(values);
        _lookedUp = values;
        return values;
    }
}

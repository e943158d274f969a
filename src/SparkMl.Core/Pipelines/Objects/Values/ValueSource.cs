using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Where a member's value lies in a row: a cell, or one position of a vector.</summary>
internal sealed class ValueSource
{
    private readonly Cell _cell;
    private readonly int _position;

    public ValueSource(Cell cell)
    {
        _cell = cell;
        Field = cell.Field;
    }

    public ValueSource(Cell vector, int position, string name)
    {
        _cell = vector;
        _position = position;
        Field = Field.Number(name) with { Target = vector.Field.Target };
    }

    public Field Field { get; }

    public ref readonly Cell Cell => ref _cell;

    [MethodImpl(Simd.Inline)]
    public double GetNumber(RowValues row) => row.GetNumbers(_cell)[_position];

    /// <summary>The value of a quantity as an integer or a boolean.</summary>
    public long? GetWhole(RowValues row, WholeType wanted)
    {
        double number = GetNumber(row);
        if (double.IsNaN(number))
        {
            return null;
        }

        bool mayBeRounded = Math.Abs(number) >= WholeType.LargestExact && Field.Type == wanted;
        return mayBeRounded ? row.GetWhole(_cell) : wanted.ToWhole(number, Field);
    }

    public string? GetText(RowValues row)
    {
        if (_cell.IsText || Field.Type is BooleanType)
        {
            return row.GetText(_cell);
        }

        double number = GetNumber(row);
        if (Field.Classes is { } classes && classes.IndexOf(number) is >= 0 and int label)
        {
            return classes.Names[label];
        }

        return Field.Type is WholeType ? row.GetText(_cell) : TextColumn.Spell(number);
    }

    public BadDataException Unfit(string value, Type type) =>
        new($"column {Display.Quote(Field.Name)} holds {Display.Quote(value)}, which is no {ClrColumns.NameOf(type)}.");
}

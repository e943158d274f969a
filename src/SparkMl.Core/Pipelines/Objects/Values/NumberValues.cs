using System.Globalization;
using System.Numerics;

namespace SparkMl;

/// <summary>Numbers that need not be whole.</summary>
internal class NumberValue<T> : StructValue<T>
    where T : struct, INumberBase<T>
{
    public override bool HoldsMissing => T.IsNaN(T.CreateSaturating(double.NaN));

    public override bool Reads(Field column) => column.Type.IsQuantity;

    // A frame holds a Half by its own digits.
    public override bool Writes(Field input) => typeof(T) != typeof(Half);

    public override void Write(RowValues row, in Cell input, T value) => row.SetInput(input, double.CreateTruncating(value));

    public sealed override InputFeed<TIn> Feed<TIn>(ClrMember member, Cell input) =>
        input.Field is { Kind: ColumnKind.Number, IsPlain: true } ? new NumberFeed<TIn, T>(member, input) : base.Feed<TIn>(member, input);

    public override bool TryRead(RowValues row, ValueSource source, out T value)
    {
        double number = source.GetNumber(row);
        if (double.IsNaN(number))
        {
            value = T.CreateSaturating(number);
            return false;
        }

        // A double becomes a decimal of only 15 digits.
        bool isExact = typeof(T) == typeof(decimal) && source.Field.Type is IntegerType;
        value = isExact ? T.CreateTruncating(source.GetWhole(row, ColumnType.Integer)!.Value) : Narrow(number, source);
        return true;
    }

    /// <exception cref="BadDataException">The type has no such value, nor one that the number rounds to.</exception>
    public virtual T Narrow(double number, ValueSource source) =>
        typeof(T) != typeof(decimal) || Math.Abs(number) < (double)decimal.MaxValue
            ? T.CreateSaturating(number)
            : throw source.Unfit(Display.Number(number), typeof(T));

    protected sealed override ClrValue ForSequence(Type container) => new SequenceValue<T>(container, this);
}

/// <summary>Whole numbers, which stay exact.</summary>
internal sealed class IntegerValue<T> : NumberValue<T>
    where T : struct, IBinaryInteger<T>
{
    // A frame holds numbers beyond a long as text.
    public override bool Reads(Field column) => column.Type is TextType
        ? column.Classes is not null || typeof(T) == typeof(ulong)
        : column.Type.IsQuantity && !HoldsEstimates(column);

    public override void Write(RowValues row, in Cell input, T value)
    {
        long whole = long.CreateSaturating(value);
        if (!input.IsText && whole is > -WholeType.LargestExact and < WholeType.LargestExact)
        {
            row.SetInput(input, whole);
        }
        else if (T.CreateTruncating(whole) == value)
        {
            row.SetWhole(input, whole, ColumnType.Integer);
        }
        else if (input.IsText)
        {
            row.SetText(input, value.ToString(null, CultureInfo.InvariantCulture));
        }
        else
        {
            row.SetInput(input, double.CreateTruncating(value));
        }
    }

    public override bool TryRead(RowValues row, ValueSource source, out T value)
    {
        value = default;
        if (source.Field.Type is TextType)
        {
            return source.GetText(row) is { } text
                && (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) ? true : throw source.Unfit(text, Type));
        }

        if (source.GetWhole(row, ColumnType.Integer) is not { } whole)
        {
            return false;
        }

        value = T.CreateSaturating(whole);
        return long.CreateTruncating(value) == whole ? true : throw source.Unfit(ColumnType.Integer.Spell(whole), Type);
    }

    public override T Narrow(double number, ValueSource source)
    {
        T value = T.CreateSaturating(number);
        return double.CreateTruncating(value) == number ? value : throw source.Unfit(Display.Number(number), Type);
    }

    protected override ClrValue ForEnum(Type type, Field column) => new EnumValue<T>(type, column, this);
}

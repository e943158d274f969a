namespace SparkMl;

/// <summary>A type whose values are 64-bit integers, stored in a <see cref="WholeColumn" />. As numbers, they are those integers.</summary>
public abstract partial record WholeType : ColumnType
{
    /// <summary>Up to here, a double holds every integer.</summary>
    internal const long LargestExact = 1L << 53;

    private const double LongLimit = 9223372036854775808.0;

    private protected WholeType()
    {
    }

    /// <summary>Reads a value in the notation of a <see cref="Field.Format" />, or in the usual one.</summary>
    public abstract bool TryParse(ReadOnlySpan<char> text, string? format, out long value);

    /// <summary>Writes a value in the notation of a <see cref="Field.Format" />, or in the usual one, which loses nothing.</summary>
    public abstract string Spell(long value, string? format = null);

    /// <summary>Finds the value that stands for one of another type, such as the date of a timestamp.</summary>
    public virtual bool TryConvert(WholeType from, long value, out long converted)
    {
        converted = value;
        return Converts(from) && IsValid(value);
    }

    internal override bool Allows(ColumnKind kind) => kind != ColumnKind.Vector;

    internal override bool Holds(Column column, Field field) =>
        column is WholeColumn or TextColumn or NumericColumn { Width: 1 } or SpelledColumn;

    internal override Column Empty(int width) => new WholeColumn(Array.Empty<long>());

    internal override ColumnFiller StartColumn(Field field, int rowCount) => new Filler(field, new WholeColumnBuilder(rowCount));

    internal override Column ToValues(Partition rows, int column) => rows.Stored[column] switch
    {
        TextColumn texts => Parse(texts, rows, rows.Schema[column]),
        NumericColumn numbers => FromNumbers(numbers, rows, rows.Schema[column]),
        SpelledColumn spelled => FromNumbers(spelled.Numbers, rows, rows.Schema[column], spelled),
        Column wholes => wholes,
    };

    internal override TextColumn Spell(Column values, string? format)
    {
        var wholes = (WholeColumn)values;
        ReadOnlySpan<long> all = wholes.Values;
        var texts = new string?[all.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            if (!wholes.IsMissing(row))
            {
                string? repeated = row > 0 && all[row] == all[row - 1] ? texts[row - 1] : null;
                texts[row] = repeated ?? Spell(all[row], format);
            }
        }

        return new TextColumn(texts);
    }

    internal override NumericColumn ToNumbers(Partition rows, int column) =>
        rows.Stored[column] is SpelledColumn spelled ? spelled.Numbers : ((WholeColumn)rows.Values(column)).ToNumbers();

    internal override double ToNumber(string text, Field field) => ToWhole(text, field) ?? double.NaN;

    internal override double? FindNumber(ReadOnlySpan<char> text, string? format) => TryParse(text, format, out long value) ? value : null;

    internal override bool TakesAsMissing(string? text) => MissingWords.Contains(text);

    internal override bool Converts(ColumnType from) => IsQuantity ? from is WholeType { IsQuantity: true } : from == this;

    // Where the kinds differ, text loses nothing.
    internal override Field Unite(Field first, Field second) => second.Type == this && first.Kind != second.Kind
        ? first.Retyped((first.Kind == ColumnKind.Text ? first : second) with { Name = first.Name })
        : base.Unite(first, second);

    internal override (Field Field, Column Values) Feed(Field wanted, Partition rows, int column)
    {
        Field found = rows.Schema[column];
        if (wanted is { Kind: ColumnKind.Number, Type: IntegerType } && rows.Stored[column] is SpelledColumn spelled)
        {
            return (found.Retyped(wanted), spelled);
        }

        if (found.Type is not WholeType from || (from != this && (IsQuantity || !Converts(from))))
        {
            return base.Feed(wanted, rows, column);
        }

        // Text keeps its own notation, whatever the model learned from.
        Field fed = found.Retyped(wanted) with { Format = found.Format };
        return from == this || rows.Stored[column] is TextColumn ? (fed, rows.Stored[column]) : (fed, Convert(rows, column, fed));
    }

    /// <summary>Whether numbers are all values or missing. Code that knows only kinds may put others under a copied field.</summary>
    internal bool Takes(NumericColumn numbers) => Array.TrueForAll(numbers.ToArray(), number => IsValid(number) || double.IsNaN(number));

    /// <exception cref="BadDataException">The text is no value of the type.</exception>
    internal long? ToWhole(string text, Field field) =>
        TryRead(text, field, out long? value) ? value : throw new BadDataException(Refusal(text, field));

    /// <exception cref="BadDataException">The number is no value of the type.</exception>
    internal long ToWhole(double number, Field field) =>
        IsValid(number) ? (long)number : throw new BadDataException(Refusal(Display.Number(number), field));

    /// <exception cref="BadDataException">The value has no counterpart in this type.</exception>
    internal long ToWhole(WholeType from, long value, Field field) =>
        TryConvert(from, value, out long converted) ? converted : throw new BadDataException(Refusal(from.Spell(value), field));

    /// <summary>Whether an integer stands for a value.</summary>
    private protected virtual bool IsValid(long value) => true;

    private bool IsValid(double number) => double.IsInteger(number) && number is >= -LongLimit and < LongLimit && IsValid((long)number);

    /// <summary>Reads a value, or a marker such as <c>-</c>, which is missing here as it is among numbers.</summary>
    private bool TryRead(string text, Field field, out long? value)
    {
        value = TryParse(text, field.Format, out long parsed) ? parsed : null;
        return value is not null || TakesAsMissing(text);
    }

    private WholeColumn Parse(TextColumn texts, Partition rows, Field field)
    {
        var values = new WholeColumnBuilder(texts.RowCount);
        string? previous = null;
        long? value = null;
        for (int row = 0; row < texts.RowCount; row++)
        {
            if (texts[row] is not { } text)
            {
                values.Set(row, null);
                continue;
            }

            if (text != previous && !TryRead(text, field, out value))
            {
                throw rows.BadRow(row, Refusal(text, field));
            }

            previous = text;
            values.Set(row, value);
        }

        return values.Build();
    }

    private WholeColumn FromNumbers(NumericColumn column, Partition rows, Field field, SpelledColumn? spelled = null)
    {
        double[] numbers = column.ToArray();
        var values = new WholeColumnBuilder(numbers.Length);
        for (int row = 0; row < numbers.Length; row++)
        {
            // The digits that a double has rounded are still in the spelling.
            if (Math.Abs(numbers[row]) >= LargestExact && TryParse(spelled?.TextAt(row), field.Format, out long exact))
            {
                values.Set(row, exact);
            }
            else if (IsValid(numbers[row]))
            {
                values.Set(row, (long)numbers[row]);
            }
            else if (double.IsNaN(numbers[row]))
            {
                values.Set(row, null);
            }
            else
            {
                throw rows.BadRow(row, Refusal(Display.Number(numbers[row]), field));
            }
        }

        return values.Build();
    }

    private WholeColumn Convert(Partition rows, int column, Field field)
    {
        var from = (WholeType)rows.Schema[column].Type;
        var source = (WholeColumn)rows.Values(column);
        var values = new WholeColumnBuilder(source.RowCount);
        for (int row = 0; row < source.RowCount; row++)
        {
            if (source[row] is not { } value)
            {
                values.Set(row, null);
            }
            else if (TryConvert(from, value, out long converted))
            {
                values.Set(row, converted);
            }
            else
            {
                throw rows.BadRow(row, Refusal(from.Spell(value), field));
            }
        }

        return values.Build();
    }

    private sealed class Filler(Field field, WholeColumnBuilder values) : ColumnFiller
    {
        public override void Set(int row, Scalar cell) => values.Set(row, cell.GetWhole(field));

        public override Column Build() => values.Build();
    }
}

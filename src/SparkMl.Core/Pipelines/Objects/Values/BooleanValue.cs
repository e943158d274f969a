namespace SparkMl;

/// <summary>True and false, which as text may also be yes and no.</summary>
/// <param name="whenFalse">What an input of plain text gets for false.</param>
/// <param name="whenTrue">What it gets for true.</param>
internal sealed class BooleanValue(string whenFalse = "0", string whenTrue = "1") : StructValue<bool>
{
    public override bool Reads(Field column) => column.Type is TextType || (column.Type.IsQuantity && !HoldsEstimates(column));

    public override void Write(RowValues row, in Cell input, bool value)
    {
        if (!input.IsText)
        {
            row.SetInput(input, value ? 1 : 0);
        }
        else if (input.Field.Type is TextType)
        {
            row.Scalar(input).Set(value ? whenTrue : whenFalse);
        }
        else
        {
            row.SetWhole(input, value ? 1 : 0, ColumnType.Boolean);
        }
    }

    public override bool TryRead(RowValues row, ValueSource source, out bool value)
    {
        if (source.Cell.IsText && source.Field.Type is TextType)
        {
            string? text = source.GetText(row);
            value = text is not null && (Parse(text) ?? throw source.Unfit(text, Type));
            return text is not null;
        }

        // One test for both values, since the processor cannot guess a prediction.
        double number = source.GetNumber(row);
        value = number == 1;
        return number * (number - 1) == 0 || (double.IsNaN(number) ? false : throw source.Unfit(Display.Number(number), Type));
    }

    protected override ClrValue For(Field column) =>
        Vocabulary.Of(column) is { } known ? new BooleanValue(WordFor(false, whenFalse, known), WordFor(true, whenTrue, known)) : this;

    private static string WordFor(bool flag, string usual, Vocabulary known) =>
        known.IndexOf(usual) >= 0 ? usual : known.FirstOrDefault(word => Parse(word) == flag) ?? usual;

    private static bool? Parse(string text) =>
        FlagNotation.TryParseAnswer(text, out bool flag) || FlagNotation.TryParse(text, out flag) ? flag : null;
}

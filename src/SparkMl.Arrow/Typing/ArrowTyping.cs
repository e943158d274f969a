using System.Diagnostics.CodeAnalysis;
using Apache.Arrow;

namespace SparkMl.Arrow;

/// <summary>Decides the fields of a table, so that the same rows get the same ones from a file and from a live Spark.</summary>
/// <param name="name">What messages call the table.</param>
/// <param name="options">The expected columns, and the format of dates.</param>
/// <param name="job">Is warned of columns that are left out, and of doubtful dates.</param>
[Experimental(Experiments.LowLevel)]
public sealed class ArrowTyping(string name, ReadOptions options, Job job)
{
    private const string HugeWholes = "It holds whole numbers beyond 2^53, which are kept exact instead of being rounded.";

    /// <summary>The value of a <c>key=value</c> folder that a part lies in, for each of its rows.</summary>
    /// <param name="field">What <see cref="DescribeKey" /> gave.</param>
    /// <param name="part">The part.</param>
    /// <param name="rowCount">The rows.</param>
    public static Column ReadKey(Field field, InputFile part, int rowCount)
    {
        string? value = part.Keys.FirstOrDefault(key => key.Key == field.Name)?.Value;
        Column cell = field.Kind == ColumnKind.Number
            ? SpelledColumn.Of(NumericColumn.Compact([Vocabulary.AsNumber(value ?? "NaN")!.Value]), [value])
            : new TextColumn(new[] { value });
        return cell.Take(new int[rowCount]);
    }

    /// <summary>The fields of the columns that a frame can hold.</summary>
    /// <param name="columns">All columns, in order.</param>
    /// <param name="metadata">What Spark, pandas or we noted beside the table's schema.</param>
    /// <exception cref="BadDataException">Vectors are too long.</exception>
    public IReadOnlyList<Field> Describe(IEnumerable<IColumnEvidence> columns, IReadOnlyDictionary<string, string> metadata)
    {
        var notes = new ColumnNotes(metadata);
        List<Field> fields = [];
        List<string> unreadable = [];
        foreach (IColumnEvidence column in columns)
        {
            if (column.Stored is { } stored)
            {
                fields.Add(Describe(notes.Refine(stored), column));
            }
            else
            {
                unreadable.Add(column.Name);
            }
        }

        if (unreadable.Count > 0)
        {
            job.Warn?.Invoke($"{name}: {Display.List(unreadable)} cannot be read, being no plain values or lists of numbers or text.");
        }

        return fields;
    }

    /// <summary>The field that some text has shown, with a warning if that is doubtful.</summary>
    public Field Decide(TextTyping typing)
    {
        Field field = typing.Decide(out string? doubt);
        if (doubt is not null)
        {
            job.Warn?.Invoke($"{name}: {doubt}");
        }

        return field;
    }

    /// <summary>The field for the <c>key=value</c> folders that a table's parts lie in.</summary>
    public Field DescribeKey(string key, IEnumerable<InputFile> parts)
    {
        string?[] values = [.. parts.SelectMany(part => part.Keys).Where(folder => folder.Key == key).Select(folder => folder.Value)];
        if (options.Expected?.Find(key)?.Kind != ColumnKind.Text && System.Array.TrueForAll(values, IsNumber))
        {
            return Field.Number(key);
        }

        var typing = new TextTyping(Field.Text(key), options);
        System.Array.ForEach(values, typing.Add);
        return Decide(typing);
    }

    private static bool IsNumber(string? text) =>
        text is null || (Vocabulary.AsNumber(text) is { } number && !NumberText.IsHugeWhole(text, number));

    private static Field DescribeNumbers(Field field, WholeRange range, ColumnKind? wanted)
    {
        bool hasNoType = range == WholeRange.Text || (range == WholeRange.Longs && field.Type is not IntegerType);
        bool isText = wanted == ColumnKind.Text || (wanted is null && range != WholeRange.Doubles);
        if (!isText)
        {
            return hasNoType ? field.Plain() : field;
        }

        // Parts of several types each have their own spelling.
        Field text = hasNoType || field.IsPlain ? field.As(ColumnKind.Text).Plain() : field.As(ColumnKind.Text);
        return wanted is null ? text with { Remark = HugeWholes } : text;
    }

    private Field Describe(Field field, IColumnEvidence column)
    {
        Field? wanted = options.Expected?.Find(field.Name);
        if (field.Type is TextType && (wanted is null ? options.DateFormat is not null : wanted.Type is TemporalType))
        {
            return column.HoldsStrings ? AsDatesIfTheyAre(field, column) : field;
        }

        return field.Kind switch
        {
            ColumnKind.Vector => WithLength(field, column, wanted),
            ColumnKind.Number => DescribeNumbers(field, column.FindRange(), wanted?.Kind),
            _ => field,
        };
    }

    // Finding out takes a pass over the column, so it is done only where dates are asked for.
    private Field AsDatesIfTheyAre(Field text, IColumnEvidence column)
    {
        var typing = new TextTyping(text, options);
        bool HoldsOtherText(IArrowArray strings)
        {
            System.Array.ForEach(ArrowTexts.Strings(strings), typing.Add);
            return strings.NullCount < strings.Length && !typing.MayHoldDates;
        }

        return column.Any(HoldsOtherText) || !typing.MayHoldDates ? text : Decide(typing);
    }

    private Field WithLength(Field field, IColumnEvidence column, Field? wanted)
    {
        int width = field.Width == Field.UnknownWidth ? column.FindLength() : field.Width;
        if (width == 0)
        {
            width = wanted?.Width ?? 1;
        }

        if (width is <= 0 or > ReadLimits.SparseVectorLength)
        {
            throw new BadDataException(
                $"{name}: column {Display.Quote(field.Name)} has vectors of length {Display.Count(width)}, " +
                $"but the limit is {Display.Count(ReadLimits.SparseVectorLength)}.");
        }

        return width == field.Width ? field : Field.Vector(field.Name, width).As(field.Type) with { IsRowName = field.IsRowName };
    }
}

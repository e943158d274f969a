using System.Text;

namespace SparkMl.Spark;

/// <summary>Writes answers in the form in which the rows came. Columns that the model does not write go back as they are.</summary>
internal sealed class AnswerWriter
{
    private readonly RowParser _parser;
    private readonly bool? _hiveArrays;
    private readonly Choice[] _choices;

    public AnswerWriter(Transformer model, RowParser parser, TransformOptions options)
    {
        (_parser, _hiveArrays) = (parser, options.HiveArrays);
        _choices = [.. (options.Select ?? [model.Outputs.FindPrediction()?.Name ?? ColumnNames.Prediction]).Select(
            name => Choose(name, model.Outputs))];
    }

    public string Format(Partition scored, string[] lines, long firstRow)
    {
        // Spark would turn an answer with the wrong separator into nulls.
        char separator = _parser.Separator ?? (_choices.Length == 1
            ? '\n'
            : throw new ParameterException("Rows of one field do not show their separator, so name it (--separator)."));
        (var text, var fields) = (new StringBuilder(), new Range[_parser.Columns.Count + 1]);
        Column?[] columns =
            Array.ConvertAll(_choices, choice => choice.Output is { } field ? scored.Columns[scored.Schema.IndexOf(field.Name)] : null);
        for (int row = 0; row < scored.RowCount; row++)
        {
            string line = lines[scored.SourceRow(row) - firstRow];
            _parser.Split(line, fields);
            foreach ((Choice choice, Column? column) in _choices.Zip(columns))
            {
                text.Append(column switch
                {
                    null => line[fields[choice.Position!.Value]],
                    TextColumn texts when texts[row].AsSpan().ContainsAny(separator, '\n', '\r') =>
                        throw scored.BadRow(row, $"the answer {Display.Quote(texts[row]!)} holds a separator or a line break."),
                    TextColumn texts => texts[row] ?? RowParser.Null,
                    _ => choice.Position is { } position
                        ? Spell(((NumericColumn)column)[row, position])
                        : SpellVector((NumericColumn)column, row),
                }).Append(separator);
            }

            text[^1] = '\n';
        }

        return text.ToString();
    }

    private static string Spell(double number) => TextColumn.Spell(number) ?? RowParser.Null;

    private static string SpellInJson(double number) =>
        double.IsInfinity(number) ? $"\"{Spell(number)}\"" : TextColumn.Spell(number) ?? "null";

    private string SpellVector(NumericColumn vectors, int row)
    {
        double[] values = vectors.Slice(row, 1).ToArray();
        return _hiveArrays ?? _parser.SawHiveArray
            ? string.Join(RowParser.HiveComma, values.Select(Spell))
            : $"[{string.Join(',', values.Select(SpellInJson))}]";
    }

    private Choice Choose(string name, Schema outputs) =>
        outputs.Find(name) is { } output ? new(output, output.Kind == ColumnKind.Vector ? null : 0)
        : _parser.Columns.Find(name) is not null ? new(null, _parser.Columns.IndexOf(name))
        : outputs.FindPosition(name) is (Field vector, int position) ? new(vector, position)
        : throw new SchemaException(
            $"There is no column {Display.Quote(name)} to answer with. The model writes {Display.List(outputs.Names)}.");

    /// <param name="Output">The model's column, or null for a field of the row.</param>
    /// <param name="Position">The place in that column or row, or null for a whole vector.</param>
    private sealed record Choice(Field? Output, int? Position);
}

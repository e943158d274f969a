using System.Text;

namespace SparkMl.Excel;

/// <summary>Excel's provider. The table of formats in SparkMl.Core finds it by its full name, which therefore must stay.</summary>
/// <remarks>A sheet is laid out by hand as its CSV export would be, so it is turned into CSV and gets that reader's judgement.</remarks>
internal sealed class ExcelFormat : FileFormat
{
    public override string Name => "excel";

    public override bool Recognises(Input input) => Find(Name)!.Recognises(input);

    public override FrameSource Open(Input input)
    {
        SheetText[] sheets = [.. input.Parts.Select(part => Workbook.Read(part, input))];
        InputFile[] parts = Array.ConvertAll(sheets, sheet => sheet.Content);
        ReadOptions options = input.Options with
        {
            Sheet = null,
            Separator = SheetCells.Separator,
            Encoding = Encoding.UTF8,
            DecimalComma = input.Options.DecimalComma ?? false,
        };

        // Only the reader knows the columns' names, which takes a first reading.
        if (sheets[0].CodeColumns is [_, ..] codes)
        {
            Schema found = input.ReadAsCsv(parts[..1], options with { KeepInMemory = false }, input.Job with { Warn = null }).Schema;
            IEnumerable<Field> numbers = found.Where((field, i) => codes.Contains(i) && field.Kind == ColumnKind.Number);
            options = options with { TextColumns = [.. options.TextColumns ?? [], .. numbers.Select(field => field.Name)] };
        }

        FrameSource rows = input.ReadAsCsv(parts, options, input.Job);
        WarnOfCommas(input, sheets[0], rows.Schema);
        Dictionary<string, string> details = input.Describe(Name);
        details["sheet"] = string.Join(", ", sheets.Select(sheet => sheet.Name).Distinct());
        details["header"] = rows.Details["header"];
        details["skippedLines"] = rows.Details["skippedLines"];
        return new SheetSource(rows, details);
    }

    private static void WarnOfCommas(Input input, SheetText sheet, Schema schema)
    {
        foreach ((int position, Field field) in schema.Index())
        {
            if (input.Options is { DecimalComma: null, Expected: null } && field.Type is TextType
                && sheet.CommaColumns.TryGetValue(position, out string? cell))
            {
                input.WarnOnce(
                    "comma",
                    $"{sheet.Content.Name}, column {Display.Quote(field.Name)}: {Display.Quote(cell)} is read as text. " +
                    "If it is a number, give --decimal comma (ReadOptions.DecimalComma).");
            }
        }
    }

    private sealed class SheetSource(FrameSource rows, IReadOnlyDictionary<string, string> details) : FrameSource
    {
        public override Schema Schema => rows.Schema;

        public override IReadOnlyList<int> PartitionSizes => rows.PartitionSizes;

        public override IReadOnlyDictionary<string, string> Details => details;

        public override IReadOnlyList<Column> Read(int partition, CancellationToken cancellation) => rows.Read(partition, cancellation);
    }
}

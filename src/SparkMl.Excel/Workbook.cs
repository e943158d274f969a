using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace SparkMl.Excel;

/// <summary>Opens a workbook, and finds the sheet to read.</summary>
internal sealed class Workbook(InputFile file, Input input, IExcelDataReader reader)
{
    private const long MostCells = 1L << 30;

    /// <summary>Turns the sheet that the options ask for into separated values.</summary>
    /// <exception cref="BadDataException">There is no such sheet, or the file cannot be read.</exception>
    public static SheetText Read(InputFile file, Input input)
    {
        // ExcelDataReader asks for Windows-1252 whatever the file holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using Stream content = file.OpenUnpacked(input.Job.Cancellation);
            WorkbookArchive.Check(file, content);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(content);
            return new Workbook(file, input, reader).Read();
        }
        catch (InvalidPasswordException error)
        {
            throw file.Bad("the workbook is protected by a password. Save a copy without one.", error);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw file.Bad($"it is cut short, damaged, or no Excel workbook: {Display.Printable(error.Message)}", error);
        }
    }

    // ExcelDataReader checks little, so damage shows as almost any exception.
    private static bool IsDamage(Exception error) =>
        error is EndOfStreamException or not (SparkMlException or IOException or UnauthorizedAccessException or OperationCanceledException);

    private SheetText Read()
    {
        if (reader.ResultsCount == 0)
        {
            throw file.Bad("no sheet of it can be read. If it is Strict Open XML, save it as a plain .xlsx workbook.");
        }

        MoveTo(input.Options.Sheet is { } wanted ? Find(wanted) : FindFilled());
        string name = $"{file.Name}, sheet {Display.Quote(reader.Name)}";
        using var cells = new SheetCells(name, input.Options.DecimalComma == true);
        while (NextRow())
        {
            cells.AddRow(reader);
        }

        if (cells.RowOfTotals is { } row && input.Options.SkipFooter is null)
        {
            input.WarnOnce(
                "totals",
                $"{name}: row {Display.Number(row)} seems to hold totals. To leave it out, give --skip-footer (ReadOptions.SkipFooter).");
        }

        InputFile content = file.WithContent(cells.ToText(input.Job.Cancellation), name);
        return new SheetText(reader.Name, content, cells.CodeColumns(), cells.CommaColumns());
    }

    // A sheet may be named 2024, so names come before numbers.
    private int Find(string wanted)
    {
        List<string> names = [];
        do
        {
            if (reader.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return names.Count;
            }

            names.Add(reader.Name);
        }
        while (reader.NextResult());

        return int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0 && number <= names.Count
            ? number - 1
            : throw file.Bad($"there is no sheet {Display.Quote(wanted)}. The sheets are {Display.List(names)}.");
    }

    private int FindFilled()
    {
        List<(int Index, string Name, bool IsHidden)> filled = [];
        int index = 0;
        do
        {
            if (IsFilled())
            {
                filled.Add((index, reader.Name, reader.VisibleState is "hidden" or "veryhidden" or "veryHidden"));
            }

            index++;
        }
        while (reader.NextResult());

        if (filled.Exists(sheet => !sheet.IsHidden))
        {
            filled.RemoveAll(sheet => sheet.IsHidden);
        }

        if (filled.Count > 1)
        {
            input.WarnOnce(
                "sheet",
                $"{file.Name}: the sheet {Display.Quote(filled[0].Name)} is read, but not " +
                $"{Display.List(filled.Skip(1).Select(sheet => sheet.Name))}. To choose one, give --sheet (ReadOptions.Sheet).");
        }

        return filled.Count > 0 ? filled[0].Index : throw new BadDataException($"{file.Name} holds no data.");
    }

    private bool IsFilled()
    {
        while (NextRow())
        {
            if (Enumerable.Range(0, reader.FieldCount).Any(column => !CellText.IsBlank(reader.GetValue(column))))
            {
                return true;
            }
        }

        return false;
    }

    private void MoveTo(int sheet)
    {
        reader.Reset();
        for (int index = 0; index < sheet; index++)
        {
            reader.NextResult();
        }
    }

    // Rows and columns that a file leaves out cost it nothing, but are gone through like any others.
    private bool NextRow()
    {
        input.Job.Cancellation.ThrowIfCancellationRequested();
        if ((long)reader.RowCount * reader.FieldCount > MostCells)
        {
            throw file.Bad(
                $"the sheet {Display.Quote(reader.Name)} spans {Display.Count(reader.RowCount, "row")} of " +
                $"{Display.Count(reader.FieldCount, "column")}, but the limit is {Display.Count(MostCells, "cell")}.");
        }

        return reader.FieldCount > 0 && reader.Read();
    }
}

/// <summary>A sheet as separated values, with a line for each of its rows.</summary>
/// <param name="Name">The sheet's name.</param>
/// <param name="Content">The text.</param>
/// <param name="CodeColumns">The positions of the columns whose digits must stay text.</param>
/// <param name="CommaColumns">The columns of text that may be numbers with a decimal comma, each with such a cell.</param>
internal sealed record SheetText(string Name, InputFile Content, int[] CodeColumns, Dictionary<int, string> CommaColumns);

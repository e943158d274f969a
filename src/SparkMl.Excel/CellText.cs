using System.Globalization;

namespace SparkMl.Excel;

/// <summary>Spells a cell's value in a way that the CSV reader cannot mistake, however the sheet shows it.</summary>
internal static class CellText
{
    // A time of day is a date before the first that Excel counts. Workbooks from old Macs count from this one.
    private const int FirstYear = 1900;

    private static readonly DateTime FirstDayOnMacs = new(1904, 1, 1);

    public static bool IsBlank(object? value) => value is null || (value is string text && string.IsNullOrWhiteSpace(text));

    /// <summary>Whether text is digits that would lose a leading zero as a number.</summary>
    public static bool IsCode(ReadOnlySpan<char> text) => text is ['0', _, ..] && !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>Whether text is a number with a decimal comma, which cannot be one with its thousands marked.</summary>
    public static bool HasDecimalComma(ReadOnlySpan<char> text) =>
        text.IndexOf(',') is > 0 and int comma && text.Length - comma != 4 && NumberText.TryParse(text, ',', out _);

    public static bool NamesTotals(string text) =>
        text.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM" or "SUMME" or "GESAMT" or "ERGEBNIS";

    /// <param name="value">What ExcelDataReader gives for the cell.</param>
    /// <param name="format">The cell's number format.</param>
    /// <param name="hasDecimalComma">Whether the reader will take the comma for the decimal mark.</param>
    public static string Of(object value, string? format, bool hasDecimalComma) => value switch
    {
        string text => text.Trim(' ', '\t'),
        bool flag => flag ? "true" : "false",
        DateTime moment => Of(moment, format ?? ""),
        TimeSpan duration => Of(duration.TotalDays, format: null, hasDecimalComma),
        _ => Of(Convert.ToDouble(value, CultureInfo.InvariantCulture), format, hasDecimalComma),
    };

    // A format such as 00000 is how a postal code keeps its zeros.
    private static string Of(double number, string? format, bool hasDecimalComma)
    {
        bool isPadded = format is ['0', '0', ..] && !format.AsSpan().ContainsAnyExcept('0') && number >= 0 && double.IsInteger(number);
        string text = isPadded ? number.ToString(format, CultureInfo.InvariantCulture) : Display.Number(number);
        return hasDecimalComma ? text.Replace('.', ',') : text;
    }

    private static string Of(DateTime moment, string format)
    {
        bool isTime = moment.Year < FirstYear || (moment.Date == FirstDayOnMacs && !format.AsSpan().ContainsAny("dDyY"));
        string pattern = isTime ? "HH:mm:ss.FFF" : moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF";
        return moment.ToString(pattern, CultureInfo.InvariantCulture);
    }
}

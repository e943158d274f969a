using System.Text;
using SparkMl.IO;

namespace SparkMl;

/// <summary>How to read a file. Whatever is left null is guessed, and <see cref="Frame.SourceDetails" /> shows the guess.</summary>
public sealed partial record ReadOptions
{
    /// <summary>Whether a CSV file's first row names the columns. If not, they are <c>_c0</c>, <c>_c1</c>, ...</summary>
    public bool? Header { get; init; }

    /// <summary>What separates CSV cells: a tab, a space or an ASCII punctuation mark.</summary>
    public char? Separator
    {
        get;
        init => field = value is { } separator ? CsvSyntax.CheckSeparator(separator) : null;
    }

    /// <summary>Whether a CSV file writes one and a half as <c>1,5</c>.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>
    /// How a CSV file writes its dates, where a column does not show it: <c>dmy</c>, <c>mdy</c>, <c>ymd</c>, or a pattern such as
    /// <c>dd/MM/yyyy</c> or <c>%d/%m/%Y</c>. It applies to every column that it fits, and must fit one.
    /// </summary>
    public string? DateFormat
    {
        get;
        init
        {
            DatePattern = value is null ? null : DateFormats.ToPattern(value);
            field = value;
        }
    }

    /// <summary>The encoding of text without a byte-order mark.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>How many lines, such as titles, come before the header or the first row of each text file.</summary>
    public int? SkipLines
    {
        get;
        init => field = value is not < 0 ? value : throw new ParameterException("The number of lines to skip cannot be negative.");
    }

    /// <summary>
    /// How many lines, such as totals or a second table, come after the last row of each text file. Blank lines at the very end are
    /// not counted. The guess leaves out notes, with a warning.
    /// </summary>
    public int? SkipFooter
    {
        get;
        init => field = value is not < 0 ? value : throw new ParameterException("The number of lines to skip cannot be negative.");
    }

    /// <summary>
    /// The CSV cells that stand for a missing value, beside empty ones: words, or numbers such as <c>-200</c>. In text columns they
    /// replace the usual markers, so an empty list keeps <c>NA</c> as a value. Among numbers, <c>NA</c> is always missing.
    /// </summary>
    public IReadOnlyList<string>? Missing
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    /// <summary>The columns of CSV, JSON Lines or Excel to read as text, such as postcodes with leading zeros.</summary>
    public IReadOnlyList<string>? TextColumns
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    /// <summary>The sheet of an Excel workbook: its name, or its number from 1. The guess is the first that is filled.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether libsvm indices count from 0. The guess is that they do if a 0 occurs.</summary>
    public bool? ZeroBased { get; init; }

    /// <summary>Columns whose types are known, such as a model's inputs. The file may lack some, and may have others.</summary>
    /// <remarks>A model's inputs also tell how its training file was written, such as its decimal mark and its markers.</remarks>
    public Schema? Expected { get; init; }

    /// <summary>
    /// Whether to keep the rows, as long as they fit in the engine's cache budget, which all files and cached partitions share. Rows
    /// that are not kept are read from the file again whenever they are needed.
    /// </summary>
    public bool KeepInMemory { get; init; } = true;

    /// <summary><see cref="DateFormat" /> as a field's format.</summary>
    internal string? DatePattern { get; private init; }

    /// <summary>How much text is read or parsed at once, in place of the readers' own sizes.</summary>
    internal int? ChunkBytes { get; init; }

    /// <summary>At which multiples of rows the chunks of CSV end, in place of those of its partitions.</summary>
    internal int? ChunkRows { get; init; }
}

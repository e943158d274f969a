using SparkMl.IO;

namespace SparkMl;

/// <summary>What the first lines of an edge list tell.</summary>
/// <param name="Syntax">How its lines are written.</param>
/// <param name="HeadBytes">How much stands before the first edge, if there is a header or lines are to be skipped.</param>
/// <param name="Declared">The counts on a DIMACS <c>p</c> line.</param>
internal sealed record EdgeGuesses(EdgeSyntax Syntax, int HeadBytes, (long Nodes, long Arcs)? Declared)
{
    private const int SampleLines = 200;

    /// <summary>What the user should be told about a guess that may be wrong.</summary>
    public string? Doubt { get; private init; }

    /// <summary>Whether there was no line to guess from.</summary>
    public bool IsEmpty { get; private init; }

    /// <param name="sample">The start of the file.</param>
    /// <param name="file">The file.</param>
    /// <param name="given">What overrules the guesses.</param>
    /// <param name="earlier">The syntax of the folder's first part, which the others share unless they have a header.</param>
    public static EdgeGuesses Of(TextSample sample, InputFile file, EdgeListOptions given, EdgeSyntax? earlier)
    {
        ReadOptions options = given.Format;
        List<(byte[] Text, int End)> lines = [];
        for (int at = 0, number = 0; at < sample.Bytes.Length; number++)
        {
            byte[] line = Lines.First(sample.Bytes.AsSpan(at)).ToArray();
            at += Lines.Next(sample.Bytes.AsSpan(at), line.Length, isFinal: true);
            bool namesSeparator = number == 0 && line.Length == 5 && line.AsSpan().StartsWith("sep="u8);
            lines.AddRange(number >= (options.SkipLines ?? 0) && !namesSeparator ? [(line, at)] : []);
        }

        if (lines is [var (banner, _), ..] && banner.AsSpan().StartsWith("%%MatrixMarket"u8))
        {
            throw file.Bad(1, "this is a Matrix Market file, whose line of sizes would pass for an edge. Skip the lines up to that one.");
        }

        int skipped = lines.Count > 0 ? Start(lines[0], sample) : sample.Bytes.Length;
        var spaces = new EdgeSyntax((byte)' ', IsDimacs: false);
        lines = [.. lines.Where(line => !(spaces with { Separator = (byte)',' }).IsBlank(line.Text))];
        string[][] words =
            [.. lines.Select(line => spaces.Words(line.Text, sample.Encoding)).Where(line => line is not ["c", ..]).Take(SampleLines)];
        if (options.Separator is null && IsDimacs(words))
        {
            (long, long)? declared = words[0] is ["p", _, string nodes, string arcs]
                ? (new NodeId(nodes).Number, new NodeId(arcs).Number)
                : null;
            return new(spaces with { IsDimacs = true, FieldCount = 4, Columns = (1, 2, 3), LastId = declared?.Item1 }, skipped, declared);
        }

        EdgeSyntax syntax = spaces with { Separator = (byte)(options.Separator ?? SeparatorOf(lines.FirstOrDefault().Text ?? [], words)) };
        string[][] rows =
            [.. lines.Where(line => !syntax.IsBlank(line.Text)).Take(SampleLines).Select(line => syntax.Words(line.Text, sample.Encoding))];
        bool hasHeader = rows.Length > 0 && (options.Header ?? EdgeHeader.Tops(rows));
        if (!hasHeader && earlier is { IsDimacs: false })
        {
            bool commas = earlier.DecimalComma || (options.DecimalComma ?? HasDecimalCommas(rows, earlier.Columns.Weight, file));
            return new(earlier with { Separator = syntax.Separator, DecimalComma = commas }, skipped, null);
        }

        int fields = Math.Max(2, (hasHeader ? rows[0] : rows.FirstOrDefault(row => row is not [_, "S"]))?.Length ?? 2);
        bool isSure = true;
        (int From, int To, int Weight) columns =
            given.Columns is { } names && rows.Length > 0 ? EdgeHeader.Choose(names, hasHeader ? rows[0] : [], fields, file)
            : hasHeader ? EdgeHeader.Guess(rows[0], out isSure)
            : (0, 1, fields > 2 ? 2 : -1);
        syntax = syntax with
        {
            FieldCount = fields,
            Columns = columns,
            Header = hasHeader ? lines[0].Text : [],
            DecimalComma = options.DecimalComma ?? HasDecimalCommas(rows[(hasHeader ? 1 : 0)..], columns.Weight, file),
        };
        return new(syntax, hasHeader ? lines[0].End : skipped, null)
        {
            Doubt = !isSure ? EdgeHeader.Describe(rows[0], columns)
                : CsvGuesses.DoubtPoints(rows.Select(row => row.ElementAtOrDefault(columns.Weight) ?? ""), (char)syntax.Separator, options),
            IsEmpty = rows.Length == 0,
        };
    }

    private static int Start((byte[] Text, int End) line, TextSample sample) =>
        line.End - line.Text.Length - (sample.Bytes.AsSpan(0, line.End) switch
        {
            [.., Lines.Return, Lines.Feed] => 2,
            [.., Lines.Return or Lines.Feed] => 1,
            _ => 0,
        });

    private static bool IsDimacs(string[][] words) =>
        words is [["p" or "a", _, _, _] first, ..] && first[(first[0] == "p" ? 2 : 1)..].All(EdgeHeader.IsNumber)
            && words.Skip(1).Take(1).All(line => line is ["a", ..]);

    // Between numbers, tabs and spaces are alike. Text may hold spaces, and a weight a decimal comma.
    private static char SeparatorOf(byte[] firstLine, string[][] words) =>
        words.Length > 0 && words[^1] is [string from, string to, ..] && new NodeId(from).Text is null && new NodeId(to).Text is null
            && (words[0].Length == words[^1].Length || firstLine.AsSpan().Count((byte)'\t') != words[^1].Length - 1)
            ? ' '
            : "\t;|,".FirstOrDefault(candidate => firstLine.Contains((byte)candidate), ' ');

    private static bool HasDecimalCommas(string[][] rows, int column, InputFile file)
    {
        string[] weights = [.. rows.Where(row => column >= 0 && column < row.Length).Select(row => row[column])];
        string[] withComma = [.. weights.Where(weight => weight.Contains(',', StringComparison.Ordinal))];
        if (withComma.Length == 0 || weights.Except(withComma).Any(weight => weight.Contains('.', StringComparison.Ordinal)))
        {
            return false;
        }

        return withComma.Any(weight => weight.TrimStart('-').Split(',') is not [{ Length: >= 1 and <= 3 } and not "0", { Length: 3 }])
            ? true
            : throw file.Bad($"the comma in the weight {Display.Quote(withComma[0])} may mark decimals or thousands. " +
                "Name the decimal mark (--decimal), or take the commas out.");
    }
}

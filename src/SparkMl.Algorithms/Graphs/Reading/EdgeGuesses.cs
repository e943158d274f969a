using SparkMl.IO;

namespace SparkMl;

/// <summary>What the first lines of an edge list tell.</summary>
/// <param name="Syntax">How its lines are written.</param>
/// <param name="HeadBytes">How much stands before the first edge, if there is a header or lines are to be skipped.</param>
/// <param name="Declared">The counts on a DIMACS <c>p</c> line.</param>
internal sealed record EdgeGuesses(EdgeSyntax Syntax, int HeadBytes, (long Nodes, long Arcs)? Declared)
{
    private const int SampleLines = 200;

    private static readonly string[] FromNames = ["from", "src", "source", "start", "u", "node1", "fromnodeid", "follower", "origin"];
    private static readonly string[] ToNames = ["to", "dst", "target", "end", "v", "node2", "tonodeid", "followee", "dest", "destination"];
    private static readonly string[] WeightNames = ["weight", "w", "cost", "length", "distance"];

    public static EdgeGuesses Of(TextSample sample, InputFile file, ReadOptions options)
    {
        List<(byte[] Text, int End)> lines = [];
        for (int at = 0, number = 0; at < sample.Bytes.Length; number++)
        {
            byte[] line = Lines.First(sample.Bytes.AsSpan(at)).ToArray();
            at += Lines.Next(sample.Bytes.AsSpan(at), line.Length, isFinal: true);
            lines.AddRange(number >= (options.SkipLines ?? 0) ? [(line, at)] : []);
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
            return new(spaces with { IsDimacs = true, FieldCount = 4, Columns = (1, 2, 3) }, skipped, declared);
        }

        EdgeSyntax syntax = spaces with { Separator = (byte)(options.Separator ?? SeparatorOf(lines.FirstOrDefault().Text ?? [], words)) };
        string[][] rows =
            [.. lines.Where(line => !syntax.IsBlank(line.Text)).Take(SampleLines).Select(line => syntax.Words(line.Text, sample.Encoding))];
        bool hasHeader = rows.Length > 0 && (options.Header ?? IsHeader(rows));
        int fields = (hasHeader ? rows[0] : rows.FirstOrDefault(row => row is not [_, "S"]))?.Length ?? 2;
        (int, int, int) columns = hasHeader ? ColumnsOf(rows[0]) : (0, 1, fields > 2 ? 2 : -1);
        return new(syntax with { FieldCount = Math.Max(2, fields), Columns = columns }, hasHeader ? lines[0].End : skipped, null);
    }

    private static int Start((byte[] Text, int End) line, TextSample sample) =>
        line.End - line.Text.Length - (sample.Bytes.AsSpan(0, line.End) switch
        {
            [.., Lines.Return, Lines.Feed] => 2,
            [.., Lines.Return or Lines.Feed] => 1,
            _ => 0,
        });

    private static bool IsNumber(string word) => NumberText.TryParse(word.Replace(',', '.'), '.', out _);

    private static bool IsDimacs(string[][] words) =>
        words is [["p" or "a", _, _, _] first, ..] && first[(first[0] == "p" ? 2 : 1)..].All(IsNumber)
            && words.Skip(1).Take(1).All(line => line is ["a", ..]);

    // Between numbers, tabs and spaces are alike. Text may hold spaces, and a weight a decimal comma.
    private static char SeparatorOf(byte[] firstLine, string[][] words) =>
        words.Length > 0 && words[^1] is [string from, string to, ..] && new NodeId(from).Text is null && new NodeId(to).Text is null
            ? ' '
            : "\t;|,".FirstOrDefault(candidate => firstLine.Contains((byte)candidate), ' ');

    private static int Find(string[] header, string[] names) =>
        Array.FindIndex(header, word => names.Contains(string.Concat(word.Where(char.IsLetterOrDigit)).ToLowerInvariant()));

    private static bool IsHeader(string[][] rows) =>
        (Find(rows[0], FromNames) >= 0 && Find(rows[0], ToNames) >= 0 && rows[0].Any(word => word.Length > 1))
        || (rows[0].Length > 1 && !rows[0].Any(IsNumber)
            && (rows[0].Length > 2 || (rows.Length > 1 && rows.Skip(1).All(row => IsNumber(row[0])))));

    private static (int From, int To, int Weight) ColumnsOf(string[] header)
    {
        (int from, int to) = (Find(header, FromNames), Find(header, ToNames)) is ( >= 0 and int start, >= 0 and int end)
            ? (start, end)
            : (0, 1);
        int named = Find(header, WeightNames);
        return (from, to, named >= 0 && named != from && named != to ? named : header.Length > 2 && (from, to) == (0, 1) ? 2 : -1);
    }
}

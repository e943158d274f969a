using System.Globalization;

namespace SparkMl;

/// <summary>Reads the heads of the formats that say what they hold, so that nothing needs guessing.</summary>
internal static class DeclaredFormats
{
    private const int TntpLengthColumn = 3;

    private static readonly EdgeSyntax Spaces = new((byte)' ', IsDimacs: false);

    /// <summary>Null unless the file is Matrix Market, TNTP or DIMACS.</summary>
    public static EdgeGuesses? Of(EdgeSample sample, InputFile file, EdgeListOptions given)
    {
        if (sample.Banner.FirstOrDefault(IsMatrixMarket) is { } banner)
        {
            return MatrixMarket(banner, sample, file, given);
        }

        return sample.Content switch
        {
            [{ Text: ['<' or '~', ..] }, ..] => Tntp(sample, file, given),
            [{ Text: ['a' or 'c' or 'p', ..] }, ..] when given.Format.Separator is null => Dimacs(sample),
            _ => null,
        };
    }

    /// <summary>What the banner of a KONECT or SNAP file says about its edges, or null if there is none.</summary>
    public static bool? SaysUndirected(EdgeSample sample, InputFile file)
    {
        foreach (SampleLine comment in sample.Banner)
        {
            switch (Words(comment))
            {
                case ["%", "sym"] or ["%", "sym", _] or ["#", "undirected", "graph" or "graph:", ..]:
                    return true;
                case ["%", "asym"] or ["%", "asym", _] or ["#", "directed", "graph" or "graph:", ..]:
                    return false;
                case ["%", "bip"] or ["%", "bip", _]:
                    throw file.Bad(
                        comment.Number,
                        "this is a bipartite KONECT graph, in which one number names a node on each side. Give the sides ids of " +
                        "their own, and skip this line (--skip-lines).");
            }
        }

        return null;
    }

    private static bool IsMatrixMarket(SampleLine line) =>
        line.Text.TrimStart('%', ' ').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase);

    private static EdgeGuesses MatrixMarket(SampleLine banner, EdgeSample sample, InputFile file, EdgeListOptions given)
    {
        if (Words(banner) is not
            [.., "coordinate", ("real" or "double" or "integer" or "pattern") and var values, ("general" or "symmetric") and var symmetry])
        {
            throw file.Bad(
                banner.Number, "of Matrix Market files, only general or symmetric ones with coordinates and real numbers are read.");
        }

        if (sample.Content is not [var sizes, ..] || sizes.Split(' ').Select(Count).ToArray() is not [{ } rows, { } columns, { } entries])
        {
            throw file.Bad(banner.Number, "this Matrix Market file lacks its line of sizes, such as '5 5 3'.");
        }

        if (rows != columns)
        {
            throw file.Bad(sizes.Number, "this Matrix Market matrix is not square, so its rows and columns are not the same nodes.");
        }

        int fields = values == "pattern" ? 2 : 3;
        EdgeSyntax syntax = Spaces with
        {
            FieldCount = fields,
            Columns = given.Columns is { } names ? EdgeHeader.Choose(names, [], fields, file) : (0, 1, fields > 2 ? 2 : -1),
            LastId = rows,
            Undirected = symmetry == "symmetric",
        };
        return new(syntax, sizes.End, (rows, entries));
    }

    private static EdgeGuesses? Tntp(EdgeSample sample, InputFile file, EdgeListOptions given)
    {
        SampleLine[] head = [.. sample.Content.TakeWhile(line => line.Text is ['<' or '~', ..])];
        long? Stated(string tag) => head.FirstOrDefault(line => line.Text.StartsWith(tag, StringComparison.OrdinalIgnoreCase)) is { } line
            ? Count(line.Text[tag.Length..].Trim())
            : null;
        if (Stated("<NUMBER OF NODES>") is not { } nodes || Stated("<NUMBER OF LINKS>") is not { } links)
        {
            return null;
        }

        string titles = head[^1].Text is ['~', .. string rest] ? rest.TrimEnd(';') : "";
        string[] header = titles.Split(
            titles.Contains('\t') ? '\t' : ' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        int fields = Math.Max(TntpLengthColumn + 1, sample.Content.ElementAtOrDefault(head.Length)?.Split(' ').Length ?? 0);
        EdgeSyntax syntax = Spaces with
        {
            FieldCount = fields,
            Columns = given.Columns is { } names
                ? EdgeHeader.Choose(names, [.. header.Take(fields)], fields, file)
                : (0, 1, TntpLengthColumn),
        };
        return new(syntax, head[^1].End, (nodes, links))
        {
            Doubts = Stated("<FIRST THRU NODE>") is > 1 and long first
                ? [$"paths may lead through the zones below node {first}, which this TNTP file closes to through traffic."]
                : [],
        };
    }

    private static EdgeGuesses? Dimacs(EdgeSample sample)
    {
        string[][] lines = [.. sample.Content.Select(line => line.Split(' ')).Where(words => words is not ["c", ..]).Take(2)];
        EdgeSyntax arcs = Spaces with { IsDimacs = true, FieldCount = 4, Columns = (1, 2, 3) };
        if (lines is [["p", string problem, string first, string second], ..] && Count(first) is { } nodes && Count(second) is { } edges
            && lines.Skip(1).All(words => words is ["a" or "e" or "n", ..]))
        {
            EdgeSyntax syntax = lines is [_, ["e", ..]] || (lines.Length == 1 && problem == "edge")
                ? arcs with { Undirected = true, FieldCount = lines[^1] is ["e", _, _, _] ? 4 : 3 }
                : arcs;
            return new(syntax with { LastId = nodes }, sample.Start, (nodes, edges));
        }

        bool startsWithArcs = lines is [["a", _, _, _] arc, ..] && arc[1..].All(EdgeHeader.IsNumber) && lines[^1] is ["a", ..];
        return startsWithArcs ? new(arcs, sample.Start, null) : null;
    }

    private static string[] Words(SampleLine line) =>
        line.Text.ToLowerInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    private static long? Count(string word) =>
        long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out long count) ? count : null;
}

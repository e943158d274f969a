namespace SparkMl;

/// <summary>Guesses what separates the fields of an edge list, whatever titles stand above it.</summary>
internal static class EdgeSeparator
{
    private const string Marks = "\t;|,";

    /// <returns>A space stands for any run of spaces and tabs.</returns>
    public static char Of(List<SampleLine> lines)
    {
        if (lines.Count == 0)
        {
            return ' ';
        }

        // Far enough down to be past titles, and not so far as to be a footnote.
        SampleLine typical = lines[2 * lines.Count / 3];
        if (StartsWithIds(typical, ' '))
        {
            return NeedsTabs(lines, typical) ? '\t' : ' ';
        }

        bool IsBelowHeader(char mark) =>
            Separates(mark, typical) && lines.Take(EdgeTitles.MostLines).Any(line => EdgeHeader.NamesEnds(line.Split(mark)));
        bool SplitsAlike(char mark) => Separates(mark, lines[0]) && lines[0].Split(mark).Length == typical.Split(mark).Length;
        bool IsInMostLines(char mark) => 2 * lines.Count(line => Separates(mark, line)) >= lines.Count;
        return FirstMark(mark => StartsWithIds(typical, mark))
            ?? FirstMark(IsBelowHeader)
            ?? FirstMark(SplitsAlike)
            ?? FirstMark(mark => Separates(mark, typical) && IsInMostLines(mark))
            ?? FirstMark(IsInMostLines)
            ?? ' ';
    }

    private static char? FirstMark(Func<char, bool> fits)
    {
        foreach (char mark in Marks)
        {
            if (fits(mark))
            {
                return mark;
            }
        }

        return null;
    }

    private static bool StartsWithIds(SampleLine line, char separator) =>
        line.Split(separator) is [string from, string to, ..] && new NodeId(from).Text is null && new NodeId(to).Text is null;

    // Between numbers, tabs and spaces are alike. They differ where a cell is empty or holds a space.
    private static bool NeedsTabs(List<SampleLine> lines, SampleLine typical)
    {
        static int Tabs(SampleLine line) => line.Bytes.AsSpan().Count((byte)'\t');
        return StartsWithIds(typical, '\t')
            && lines.Exists(line => Tabs(line) == Tabs(typical) && line.Split(' ').Length != typical.Split(' ').Length);
    }

    // Among words, a mark may also be in quotes or in attributes, or be a decimal comma.
    private static bool Separates(char mark, SampleLine line)
    {
        string[] words = line.Split(' ');
        string text = words is [_, _, ['{', ..]] ? line.Text[..line.Text.IndexOf('{')] : line.Text;
        int outsideQuotes = text.Split('"').Where((_, index) => index % 2 == 0).Sum(part => part.AsSpan().Count(mark));
        int inNumbers = words.Skip(2).Where(EdgeHeader.IsNumber).Sum(word => word.AsSpan().Count(mark));
        return outsideQuotes > inNumbers;
    }
}

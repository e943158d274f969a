using System.Text;

namespace SparkMl;

/// <summary>A line near the start of an edge list.</summary>
/// <param name="Bytes">Its content.</param>
/// <param name="Encoding">How to decode it.</param>
/// <param name="Number">Its number in the file.</param>
/// <param name="Start">Where it starts in the sample.</param>
/// <param name="End">Where the next line starts.</param>
internal sealed record SampleLine(byte[] Bytes, Encoding Encoding, long Number, int Start, int End)
{
    public string Text { get; } = Encoding.GetString(Bytes).Trim();

    public string[] Split(char separator) => new EdgeSyntax((byte)separator, IsDimacs: false).Words(Bytes, Encoding);
}

/// <summary>The first lines of an edge list, to guess from.</summary>
internal sealed class EdgeSample
{
    private const int MostLines = 200;

    /// <param name="sample">The start of the file, after any lines that the user skips.</param>
    /// <param name="firstLine">The number of its first line.</param>
    public EdgeSample(TextSample sample, long firstLine)
    {
        var commas = new EdgeSyntax((byte)',', IsDimacs: false);
        int counted = 0;
        long number = firstLine;
        for (int start = 0; start < sample.Bytes.Length && counted < MostLines; number++)
        {
            byte[] bytes = Lines.First(sample.Bytes.AsSpan(start)).ToArray();
            int end = start + Lines.Next(sample.Bytes.AsSpan(start), bytes.Length, isFinal: true);
            var line = new SampleLine(bytes, sample.Encoding, number, start, end);
            if (start == 0 && bytes.Length == 5 && bytes.AsSpan().StartsWith("sep="u8))
            {
                Start = end;
            }
            else if (!commas.IsBlank(bytes) && line.Text.Trim(' ', '\t', ';', '|').Length > 0)
            {
                Content.Add(line);
                counted += line.Text is ['c', ' ' or '\t', ..] ? 0 : 1;
            }
            else if (line.Text is ['#' or '%', ..])
            {
                Comments.Add(line);
            }

            start = end;
        }
    }

    /// <summary>Where the text starts, after a line such as <c>sep=;</c> that is meant for Excel.</summary>
    public int Start { get; }

    /// <summary>The lines that are neither blank nor comments.</summary>
    public List<SampleLine> Content { get; } = [];

    public List<SampleLine> Comments { get; } = [];

    /// <summary>The comments above all content.</summary>
    public IEnumerable<SampleLine> Banner => Comments.TakeWhile(comment => Content.Count == 0 || comment.Start < Content[0].Start);
}

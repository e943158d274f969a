namespace SparkMl;

/// <summary>What the first lines of an edge list tell.</summary>
/// <param name="Syntax">How its lines are written.</param>
/// <param name="HeadBytes">How much stands before the first edge, if there is a header or a title.</param>
/// <param name="Declared">The counts that the file's head promises.</param>
internal sealed record EdgeGuesses(EdgeSyntax Syntax, int HeadBytes, (long Nodes, long Arcs)? Declared)
{
    /// <summary>What the user should be told about guesses that may be wrong.</summary>
    public string[] Doubts { get; init; } = [];

    /// <summary>Whether there was no line to guess from.</summary>
    public bool IsEmpty { get; init; }

    /// <param name="sample">The start of the file.</param>
    /// <param name="file">The file.</param>
    /// <param name="given">What overrules the guesses.</param>
    /// <param name="earlier">The syntax of the folder's first part, which the others share unless they have a header.</param>
    public static EdgeGuesses Of(EdgeSample sample, InputFile file, EdgeListOptions given, EdgeSyntax? earlier)
    {
        ForeignGraphs.Refuse(sample, file);
        return DeclaredFormats.Of(sample, file, given) ?? new EdgeTable(sample, file, given).Guess(earlier);
    }
}

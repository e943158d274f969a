namespace SparkMl.IO;

/// <summary>Tells the notes below a table from its rows.</summary>
internal interface IFooterFinder
{
    /// <summary>How far from the end of the file a footer may start.</summary>
    const int MostBytes = 1 << 14;

    /// <summary>Where the footer starts, or the length of the text if there is none.</summary>
    /// <param name="rest">The text from the start of a row to the end of the file.</param>
    /// <param name="line">The line on which it starts.</param>
    int Find(ReadOnlySpan<byte> rest, long line);
}

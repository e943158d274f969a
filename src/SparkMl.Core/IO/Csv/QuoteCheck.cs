using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>Follows the quotes of a text block by block, and finds those that need a closer look.</summary>
internal struct QuoteCheck(byte separator)
{
    private ulong _quoted;
    private ulong _closing;

    /// <summary>Marks where a quote opens or has closed within a cell, and quoted line ends and backslashes.</summary>
    /// <param name="block">The next block.</param>
    /// <param name="lineEnds">Its line ends.</param>
    /// <param name="mayOpen">Whether it follows nothing, a separator, a line end or a quote.</param>
    [MethodImpl(Simd.Inline)]
    public ulong FindDoubts(ByteBlock block, ulong lineEnds, bool mayOpen)
    {
        const int Last = ByteBlock.Length - 1;
        ulong quotes = block.Find(CsvQuotes.Quote);
        if ((quotes | _quoted | _closing) == 0)
        {
            return 0;
        }

        ulong borders = block.Find(separator) | lineEnds | quotes;
        ulong afterBorders = (borders << 1) | (mayOpen ? 1UL : 0);
        _quoted = ByteBlock.Enclosed(quotes, _quoted);
        ulong closing = quotes & ~_quoted;
        ulong afterClosing = (closing << 1) | (_closing >> Last);
        _closing = closing;
        return (quotes & _quoted & ~afterBorders) | (afterClosing & ~borders) | ((lineEnds | block.Find(CsvQuotes.Backslash)) & _quoted);
    }
}

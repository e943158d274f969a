using System.Diagnostics.CodeAnalysis;

namespace SparkMl.Authoring;

/// <summary>What a text format must tell for its files to be cut between rows.</summary>
[Experimental(Experiments.LowLevel)]
public interface IRowSyntax
{
    /// <summary>Measures the row at the start of some text.</summary>
    /// <param name="text">At least one byte.</param>
    /// <param name="isFinal">Whether the file ends where the text does.</param>
    RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal);
}

/// <summary>How far a row reaches.</summary>
/// <param name="Length">Its bytes, with the line end. It is negative if the row does not end within the text.</param>
/// <param name="Lines">The lines that it takes, or if it has an open quote, the lines before that quote.</param>
/// <param name="IsBlank">Whether it holds no data and is passed over.</param>
/// <param name="OpenQuoteColumn">The column, counted from 1, of a quote that is not closed, or else 0.</param>
/// <param name="IsRepeatedHeader">Whether it is passed over because it repeats the header.</param>
[Experimental(Experiments.LowLevel)]
public readonly record struct RowExtent(
    int Length, int Lines = 1, bool IsBlank = false, int OpenQuoteColumn = 0, bool IsRepeatedHeader = false);

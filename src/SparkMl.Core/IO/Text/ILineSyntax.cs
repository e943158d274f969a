using System.Diagnostics.CodeAnalysis;

namespace SparkMl.Authoring;

/// <summary>A text format whose rows are lines, so short that it pays to measure many at once.</summary>
[Experimental(Experiments.LowLevel)]
public interface ILineSyntax : IRowSyntax
{
    /// <summary>Measures as many whole lines at the start of some text as are plainly rows, which may be none.</summary>
    (int Length, int Rows) MeasureRun(ReadOnlySpan<byte> text);

    /// <summary>The same, up to a number of rows. By default it looks at no more bytes than that, since a row has at least one.</summary>
    (int Length, int Rows) MeasureRun(ReadOnlySpan<byte> text, int mostRows) => MeasureRun(text[..Math.Min(text.Length, mostRows)]);
}

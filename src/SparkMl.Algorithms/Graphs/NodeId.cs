using System.Globalization;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A node's name: any 64-bit integer, or text. Numbers order first and by value, then text in ordinal order.</summary>
public readonly record struct NodeId : IComparable<NodeId>
{
    /// <summary>A numeric id.</summary>
    public NodeId(long number) => Number = number;

    /// <summary>An id from text. <c>7</c> and <c>7.0</c> are the number 7, while <c>007</c> stays text.</summary>
    public NodeId(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        ReadOnlySpan<char> whole = text.AsSpan().TrimEnd('0') is [_, .., '.'] padded && padded.Length < text.Length ? padded[..^1] : text;
        bool plain = whole is ['0'] or [>= '1' and <= '9', ..] or ['-', >= '1' and <= '9', ..];
        (Number, Text) = plain && long.TryParse(whole, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number)
            ? (number, (string?)null)
            : (0, text);
    }

    /// <summary>The number, or 0 if the id is text.</summary>
    public long Number { get; }

    /// <summary>The text, or null if the id is a number.</summary>
    public string? Text { get; private init; }

    /// <inheritdoc cref="NodeId(long)" />
    public static implicit operator NodeId(long number) => new(number);

    /// <inheritdoc cref="NodeId(string)" />
    public static implicit operator NodeId(string text) => new(text);

    /// <summary>Whether one id orders before another.</summary>
    public static bool operator <(NodeId left, NodeId right) => left.CompareTo(right) < 0;

    /// <summary>Whether one id orders after another.</summary>
    public static bool operator >(NodeId left, NodeId right) => left.CompareTo(right) > 0;

    /// <summary>Whether one id does not order after another.</summary>
    public static bool operator <=(NodeId left, NodeId right) => left.CompareTo(right) <= 0;

    /// <summary>Whether one id does not order before another.</summary>
    public static bool operator >=(NodeId left, NodeId right) => left.CompareTo(right) >= 0;

    /// <inheritdoc />
    [MethodImpl(Simd.Inline)]
    public int CompareTo(NodeId other) =>
        Text is null && other.Text is null ? Number.CompareTo(other.Number) : string.CompareOrdinal(Text, other.Text);

    /// <summary>The id as it is written.</summary>
    public override string ToString() => Text ?? Number.ToString(CultureInfo.InvariantCulture);

    /// <summary>An id from text that is known not to be a number.</summary>
    internal static NodeId FromText(string text) => new() { Text = text };

    /// <summary>The id in a cell of a number column, or null if it is missing, no whole number, or too large to be exact.</summary>
    internal static NodeId? FromCell(double number) =>
        double.IsInteger(number) && Math.Abs(number) < 1L << 53 ? new NodeId((long)number) : (NodeId?)null;
}

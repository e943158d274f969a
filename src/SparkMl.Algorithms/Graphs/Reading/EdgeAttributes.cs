using System.Text;

namespace SparkMl;

/// <summary>Reads the attributes that networkx writes after an edge, such as <c>{'weight': 3}</c>.</summary>
internal static class EdgeAttributes
{
    /// <summary>Where the attributes end, or 0 if the line does not end with any.</summary>
    public static int End(ReadOnlySpan<byte> line) => line.TrimEnd(" \t"u8) is [.., (byte)'}'] trimmed ? trimmed.Length : 0;

    /// <summary>An attribute's value, or nothing if the edge lacks it.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> attributes, ReadOnlySpan<byte> key)
    {
        for (int end = 0; !key.IsEmpty && attributes[end..].IndexOf(key) is >= 0 and int found;)
        {
            int start = end + found;
            end = start + key.Length;
            if (attributes[..start] is [.., (byte)'\'' or (byte)'"']
                && attributes[end..] is [(byte)'\'' or (byte)'"', (byte)':', .. var rest])
            {
                return Unwrap(rest[..Math.Max(0, rest.IndexOfAny(",}"u8))].Trim(" '\""u8));
            }
        }

        return [];
    }

    /// <summary>The keys in the attributes of some edges.</summary>
    public static string[] Keys(IEnumerable<string> attributes) =>
        [.. attributes.SelectMany(text => text.Split(':').SkipLast(1)).Select(KeyAtEnd).OfType<string>().Distinct()];

    public static bool HoldsNumber(string attributes, string key) =>
        EdgeHeader.IsNumber(Encoding.UTF8.GetString(Find(Encoding.UTF8.GetBytes(attributes), Encoding.UTF8.GetBytes(key))));

    private static string? KeyAtEnd(string text) => text.Split('\'', '"') is [.., _, string key, ""] ? key : null;

    // NumPy prints a number as np.float64(0.5).
    private static ReadOnlySpan<byte> Unwrap(ReadOnlySpan<byte> value) =>
        value.StartsWith("np."u8) && value[^1] == ')' ? value[(value.IndexOf((byte)'(') + 1)..^1] : value;
}

namespace SparkMl.Cli;

/// <summary>Splits the value of an option such as <c>--features A,B</c>. A name may hold commas, as it is or in double quotes.</summary>
internal static class ColumnList
{
    public static string[]? Parse(string? list, Schema columns) => Parse(list, name => columns.Find(name) is not null);

    /// <summary>Takes as many commas for separators as leaves known names. An unknown name stays, for its user to refuse.</summary>
    public static string[]? Parse(string? list, Func<string, bool> isKnown)
    {
        if (list is null)
        {
            return null;
        }

        // From each piece on: how many names stay unknown at best, and where the first name then ends.
        string[] pieces = list.Split(',');
        var unknown = new int[pieces.Length + 1];
        var ends = new int[pieces.Length];
        for (int start = pieces.Length - 1; start >= 0; start--)
        {
            bool isFine = pieces[start].Trim().Length == 0 || isKnown(Name(start, start + 1));
            ends[start] = start + 1;
            unknown[start] = unknown[start + 1] + (isFine ? 0 : 1);
            for (int end = start + 2; end <= pieces.Length && unknown[start] > 0; end++)
            {
                if (unknown[end] < unknown[start] && isKnown(Name(start, end)))
                {
                    ends[start] = end;
                    unknown[start] = unknown[end];
                }
            }
        }

        List<string> names = [];
        for (int start = 0; start < pieces.Length; start = ends[start])
        {
            names.Add(Name(start, ends[start]));
        }

        return [.. names.Where(name => name.Length > 0)];

        string Name(int start, int end)
        {
            string text = string.Join(',', pieces[start..end]).Trim();
            return isKnown(text) ? text : Unquote(text);
        }
    }

    public static string Unquote(string text) =>
        text is ['"', .. string inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal) : text;
}

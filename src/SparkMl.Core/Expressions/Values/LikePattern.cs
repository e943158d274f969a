namespace SparkMl.Expressions;

/// <summary>A pattern of <c>LIKE</c>. Only its last <c>%</c> is ever tried again, so no pattern takes exponential time.</summary>
internal sealed class LikePattern
{
    private const int AnyText = -1;
    private const int AnyOne = -2;

    private readonly List<int> _units = [];

    /// <exception cref="FormatException">A backslash escapes nothing.</exception>
    public LikePattern(string pattern)
    {
        for (int i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] != '\\')
            {
                _units.Add(pattern[i] switch { '%' => AnyText, '_' => AnyOne, char other => other });
                continue;
            }

            i++;
            bool escapes = i < pattern.Length && pattern[i] is '%' or '_' or '\\';
            _units.Add(escapes ? pattern[i] : throw new FormatException("a backslash must stand before %, _ or another backslash."));
        }
    }

    public bool Fits(string text)
    {
        int next = 0;
        int afterAnyText = -1;
        int retryAt = 0;
        for (int at = 0; at < text.Length;)
        {
            int? unit = next < _units.Count ? _units[next] : null;
            if (unit == AnyText)
            {
                next++;
                afterAnyText = next;
                retryAt = at;
            }
            else if (unit == AnyOne || unit == text[at])
            {
                at += unit == AnyOne ? CodePoints.Width(text, at) : 1;
                next++;
            }
            else if (afterAnyText >= 0)
            {
                retryAt += CodePoints.Width(text, retryAt);
                at = retryAt;
                next = afterAnyText;
            }
            else
            {
                return false;
            }
        }

        return _units.FindIndex(next, static unit => unit != AnyText) < 0;
    }
}

namespace SparkMl.Expressions;

/// <summary>Takes characters and numbers off the start of a text.</summary>
internal ref struct TextScanner(ReadOnlySpan<char> text)
{
    public ReadOnlySpan<char> Rest { get; private set; } = text;

    /// <summary>A text without the blanks and control characters around it, which Spark's casts ignore.</summary>
    public static ReadOnlySpan<char> Trim(string text)
    {
        int start = text.AsSpan().IndexOfAnyExceptInRange('\0', ' ');
        return start < 0 ? [] : text.AsSpan(start, text.AsSpan().LastIndexOfAnyExceptInRange('\0', ' ') + 1 - start);
    }

    public bool Take(char letter) => Take([letter]);

    public bool Take(scoped ReadOnlySpan<char> word)
    {
        bool isThere = Rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        Rest = Rest[(isThere ? word.Length : 0)..];
        return isThere;
    }

    /// <summary>Takes any sign, and gives -1 for a minus, or else 1.</summary>
    public int TakeSign() => !Take('+') && Take('-') ? -1 : 1;

    public ReadOnlySpan<char> TakeDigits(int most = int.MaxValue)
    {
        int count = Rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and int other ? other : Rest.Length;
        ReadOnlySpan<char> digits = Rest[..Math.Min(count, most)];
        Rest = Rest[digits.Length..];
        return digits;
    }

    /// <summary>Takes a number of at most 18 digits. Null if it has too few.</summary>
    public long? TakeNumber(int leastDigits, int mostDigits)
    {
        ReadOnlySpan<char> digits = TakeDigits(mostDigits);
        long number = 0;
        foreach (char digit in digits)
        {
            number = (10 * number) + digit - '0';
        }

        return digits.Length >= leastDigits ? number : null;
    }

    /// <summary>Takes the decimals of a second, as microseconds.</summary>
    public long TakeMicroseconds(int mostDigits = int.MaxValue)
    {
        long microseconds = 0;
        long unit = Days.Second;
        foreach (char digit in TakeDigits(mostDigits))
        {
            unit /= 10;
            microseconds += unit * (digit - '0');
        }

        return microseconds;
    }
}

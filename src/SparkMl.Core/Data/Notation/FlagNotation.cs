namespace SparkMl;

/// <summary>Reads true and false, in any case, and as spreadsheets write them in other languages.</summary>
internal static class FlagNotation
{
    private const int LongestWord = 10;

    /// <summary>Reads a word, or 1 or 0.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out bool flag)
    {
        text = text.Trim();
        flag = text is "1" or "1.0";
        return flag || text is "0" or "0.0" || TryParseWord(text, out flag);
    }

    /// <summary>Reads yes and no. They show no column to be one of flags, but other tools take them for such.</summary>
    public static bool TryParseAnswer(ReadOnlySpan<char> text, out bool flag)
    {
        flag = text.Equals("yes", StringComparison.OrdinalIgnoreCase);
        return flag || text.Equals("no", StringComparison.OrdinalIgnoreCase);
    }

    public static bool TryParseWord(ReadOnlySpan<char> text, out bool flag)
    {
        Span<char> room = stackalloc char[LongestWord];
        ReadOnlySpan<char> word = text.Length <= LongestWord ? room[..text.ToUpperInvariant(room)] : [];
        flag = word is "TRUE" or "WAHR" or "VRAI" or "VERDADERO" or "VERO" or "WAAR" or "SANT" or "SANN" or "TOSI"
            or "PRAWDA" or "PRAVDA" or "IGAZ" or "DOĞRU" or "ИСТИНА" or "VERDADEIRO";
        return flag || word is "FALSE" or "FALSCH" or "FAUX" or "FALSO" or "ONWAAR" or "FALSKT" or "FALSK" or "USANN" or "EPÄTOSI"
            or "FAŁSZ" or "NEPRAVDA" or "HAMIS" or "YANLIŞ" or "ЛОЖЬ";
    }
}

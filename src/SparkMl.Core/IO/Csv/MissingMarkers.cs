using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>Tells which cells stand for a missing value, by the user's markers or else the usual ones.</summary>
internal sealed class MissingMarkers
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Placeholders = Lookup(
        ". .. ... : - -- --- – — * ** *** ND N.D. n.d. N.A. n.a. N/D na None Null (null) <NA> \\N \u00a0".Split(' '));

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> ErrorCells = Lookup(
        ("#DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #ERROR! #NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOM? #NOMBRE! " +
        "#N/D #¡DIV/0! #¡VALOR! #¡REF! #¡NUM! #¿NOMBRE? #VALOR! #VALORE! #RIF! #NOME? #N/B #DEEL/0! #WAARDE! #VERW! " +
        "#NAAM? #I/T #YOK #Н/Д #ДЕЛ/0! #ЗНАЧ! #ССЫЛКА! #ИМЯ? #ЧИСЛО! #NENÍ_K_DISPOZICI #HIÁNYZIK").Split(' '));

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _given;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _strayWords;
    private readonly double[] _sentinels = [];

    public MissingMarkers(ReadOptions options)
    {
        Given = GivenBy(options);
        _given = Lookup(Given ?? []);
        _strayWords = Lookup(options.Expected?.Conventions?.StrayWords ?? []);
        if (Given is not null)
        {
            _sentinels = [.. Given.Select(HeaderJudge.AsNumber).OfType<double>()];
            HasByteSentinel = Array.Exists(_sentinels, sentinel => (byte)sentinel == sentinel);
        }
    }

    /// <summary>The user's markers, which take the place of the usual ones in text. Null if there are none.</summary>
    public string[]? Given { get; }

    public bool HasByteSentinel { get; }

    /// <summary>Whether other words may be guessed to be missing numbers. An empty list of markers forbids that.</summary>
    public bool MayGuess => Given is not [];

    /// <summary>Joins the markers of the options with those that a model remembers. Null if neither has any.</summary>
    public static string[]? GivenBy(ReadOptions options)
    {
        IReadOnlyList<string>? trained = options.Expected?.Conventions?.Missing;
        if (options.Missing is null && trained is null)
        {
            return null;
        }

        IEnumerable<string> all = (options.Missing ?? []).Concat(trained ?? []);
        return [.. all.Select(marker => marker.Trim()).Where(marker => marker.Length > 0).Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>Whether a cell is what statistics offices, databases or spreadsheets put in place of a number.</summary>
    public static bool IsPlaceholder(ReadOnlySpan<char> cell) => Placeholders.Contains(cell) || LooksLikeAnError(cell);

    [MethodImpl(Simd.Inline)]
    public bool IsMissingText(ReadOnlySpan<char> cell) => Given is null
        ? NumberText.IsMissing(cell) || (cell[0] == '#' && ErrorCells.Contains(cell))
        : cell.IsEmpty || _given.Contains(cell);

    /// <summary>Whether a cell is one of the user's markers.</summary>
    public bool IsGiven(ReadOnlySpan<char> cell) => _given.Contains(cell);

    /// <summary>Whether a cell that is no number stands for a missing one, provided that its column holds numbers.</summary>
    public bool MayBeMissingNumber(ReadOnlySpan<char> cell) => MayGuess && (IsPlaceholder(cell) || _strayWords.Contains(cell));

    [MethodImpl(Simd.Inline)]
    public double WithoutSentinel(double value) => _sentinels.Length > 0 && Array.IndexOf(_sentinels, value) >= 0 ? double.NaN : value;

    // Every language has its own words, but all are in capitals between # and a mark. LibreOffice has numbers, too.
    private static bool LooksLikeAnError(ReadOnlySpan<char> cell) => cell switch
    {
        ['#', _, _, .., '!' or '?'] => !cell.ContainsAnyInRange('a', 'z'),
        ['#', _, ..] => ErrorCells.Contains(cell) || !cell.ContainsAnyExcept('#'),
        ['E', 'r', 'r', ':', '5', _, _] => true,
        _ => false,
    };

    private static HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Lookup(IEnumerable<string> words) =>
        words.ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
}

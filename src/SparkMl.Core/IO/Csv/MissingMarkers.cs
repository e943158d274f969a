using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>Tells which cells stand for a missing value, by the user's markers or else the usual ones.</summary>
internal sealed class MissingMarkers
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _given;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _strayWords;
    private readonly double[] _sentinels = [];

    public MissingMarkers(ReadOptions options)
    {
        Given = GivenBy(options);
        _given = MissingWords.Lookup(Given ?? []);
        _strayWords = MissingWords.Lookup(options.Expected?.Conventions?.StrayWords ?? []);
        if (Given is not null)
        {
            _sentinels = [.. Given.Select(HeaderJudge.AsNumber).OfType<double>()];
            HasByteSentinel = Array.Exists(_sentinels, sentinel => (byte)sentinel == sentinel);
        }
    }

    /// <summary>The user's markers, which take the place of the usual ones in text. Null if there are none.</summary>
    public string[]? Given { get; }

    public bool HasSentinels => _sentinels.Length > 0;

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

    [MethodImpl(Simd.Inline)]
    public bool IsMissingText(ReadOnlySpan<char> cell) => Given is null
        ? NumberText.IsMissing(cell) || (cell[0] == '#' && MissingWords.IsError(cell))
        : cell.IsEmpty || _given.Contains(cell);

    /// <summary>Whether a cell is one of the user's markers.</summary>
    public bool IsGiven(ReadOnlySpan<char> cell) => _given.Contains(cell);

    /// <summary>Whether a cell that is no number stands for a missing one, provided that its column holds numbers.</summary>
    public bool MayBeMissingNumber(ReadOnlySpan<char> cell) => MayGuess && (MissingWords.IsPlaceholder(cell) || _strayWords.Contains(cell));

    public bool IsSentinel(double value) => Array.IndexOf(_sentinels, value) >= 0;

    [MethodImpl(Simd.Inline)]
    public double WithoutSentinel(double value) => HasSentinels && IsSentinel(value) ? double.NaN : value;
}

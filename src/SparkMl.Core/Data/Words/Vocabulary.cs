using System.Collections;
using System.Globalization;

namespace SparkMl.Authoring;

/// <summary>Categories in a fixed order, and the way from a value to its index.</summary>
public sealed class Vocabulary : IReadOnlyList<string>
{
    private const int DigitsOfAnyDouble = 15;

    private readonly string[] _words;
    private readonly WordShortcuts _shortcuts;
    private readonly Dictionary<string, int> _byText = [];
    private readonly Dictionary<double, int> _byNumber = [];
    private readonly Dictionary<string, int>? _byForm;
    private readonly bool _matchesNumbers;
    private readonly int _true = -1;
    private readonly int _false = -1;

    /// <summary>Lists categories.</summary>
    /// <param name="words">The distinct categories.</param>
    /// <param name="isExact">For models of format 1 and of Spark, to which another Unicode form is another category.</param>
    public Vocabulary(IEnumerable<string> words, bool isExact)
    {
        _words = [.. words];
        IsExact = isExact;
        _matchesNumbers = !isExact || Array.TrueForAll(_words, word => AsNumber(word) is not null);
        _byForm = isExact ? null : new(UnicodeForm.Comparer);
        foreach ((int index, string word) in _words.Index())
        {
            _byText.Add(word, index);
        }

        _shortcuts = new WordShortcuts(_words);
        foreach ((int index, string word) in _words.Index())
        {
            // Our readers take the spaces off a cell, while Spark's leave them on.
            _byText.TryAdd(word.Trim(' ', '\t'), index);
            _byForm?.TryAdd(word, index);
            if (bool.TryParse(word, out bool flag))
            {
                _true = flag && _true < 0 ? index : _true;
                _false = !flag && _false < 0 ? index : _false;
            }

            if (!isExact && Formulas.IsFormula(word))
            {
                // So we write it in CSV, which may be scored again.
                _byText.TryAdd(Formulas.Guard + word, index);
            }

            // A scoring file in which the column holds nothing but codes like 007 is read as numbers, and 7 must still match.
            if (AsNumber(word) is { } number)
            {
                _byText.TryAdd(Display.Number(number), index);
                if (!double.IsNaN(number))
                {
                    _byNumber.TryAdd(number, index);
                }
            }
        }
    }

    /// <summary>Whether another Unicode form of a word is another category.</summary>
    public bool IsExact { get; }

    /// <summary>Whether a category <c>True</c> also takes <c>TRUE</c>, and 1 unless some category is a number. Likewise false.</summary>
    public bool MatchesFlags { get; init; } = true;

    /// <summary>
    /// Whether the categories are numbers as Spark spells each type. Then <c>0.1</c> also takes its nearest float, if all could be floats,
    /// and an integer takes no other that rounds to the same double.
    /// </summary>
    public bool MatchesSparkText
    {
        get;
        init
        {
            field = value;
            if (value && Array.TrueForAll(_words, IsTextOfFloat))
            {
                foreach ((double number, int index) in _byNumber.ToArray())
                {
                    _byNumber.TryAdd((float)number, index);
                }
            }
        }
    }

    /// <summary>The share of the training rows whose categories were too rare to be listed.</summary>
    public double UnlistedShare { get; init; }

    /// <summary>The number of categories.</summary>
    public int Count => _words.Length;

    private bool HasFlags => MatchesFlags && (_true >= 0 || _false >= 0);

    /// <summary>The category with an index.</summary>
    public string this[int index] => _words[index];

    /// <summary>The number that a word spells, or null.</summary>
    public static double? AsNumber(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>The categories that a model's input lists, if it has any.</summary>
    public static Vocabulary? Of(Field input) => input.Slots is [{ Categories: Vocabulary known }] ? known : null;

    /// <summary>An input that lists these categories, so that a reader keeps a word such as NA, and scoring warns of others.</summary>
    public Field ListIn(Field input) => input with { Slots = [new Slot(input.Name, this)] };

    /// <summary>A value's index, or -1.</summary>
    public int IndexOf(string? value)
    {
        if (value is null)
        {
            return -1;
        }

        return _shortcuts.IndexOf(value) is >= 0 and int index ? index : Search(value);
    }

    /// <inheritdoc cref="IndexOf(string)" />
    public int IndexOf(double value)
    {
        if (_byNumber.Count == 0 && HasFlags && value is 0 or 1)
        {
            return value == 1 ? _true : _false;
        }

        return _byNumber.TryGetValue(value, out int index) ? index : -1;
    }

    /// <inheritdoc />
    public IEnumerator<string> GetEnumerator() => ((IEnumerable<string>)_words).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // Java always writes a point, and at times more digits than the float needs.
    private static bool IsTextOfFloat(string word) =>
        AsNumber(word) is { } number
        && (!double.IsFinite(number) || word.Contains('.', StringComparison.Ordinal))
        && Array.Exists(["R", "G8", "G9"], format => number.Equals(Respell((float)number, format)));

    private static double? Respell(float value, string format) => AsNumber(value.ToString(format, CultureInfo.InvariantCulture));

    private static bool AreOtherIntegers(string value, string word) =>
        value.Length > DigitsOfAnyDouble
        && long.TryParse(value, CultureInfo.InvariantCulture, out long first)
        && long.TryParse(word, CultureInfo.InvariantCulture, out long second)
        && first != second;

    private int Search(string value)
    {
        int index = Find(value);
        return index >= 0 && MatchesSparkText && AreOtherIntegers(value, _words[index]) ? -1 : index;
    }

    private int Find(string value)
    {
        if (_byText.TryGetValue(value, out int index) || _byForm?.TryGetValue(value, out index) == true)
        {
            return index;
        }

        if (HasFlags && bool.TryParse(value, out bool flag))
        {
            return flag ? _true : _false;
        }

        bool takesNumbers = _byNumber.Count > 0 ? _matchesNumbers : HasFlags;
        return takesNumbers && AsNumber(value) is { } number ? IndexOf(number) : -1;
    }
}

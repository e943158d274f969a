using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>What the numbers so far have shown.</summary>
[Flags]
internal enum SeenMarks
{
    None = 0,
    Point = 1,
    Comma = 2,
    SureFraction = 4,
}

/// <summary>Reads the numbers of one input, with its decimal mark.</summary>
/// <param name="mark">A point or a comma, or null if the first rows do not tell. Then both are read, and only one may occur.</param>
internal sealed class CsvNumbers(char? mark)
{
    private bool _sawPoint = mark == '.';
    private bool _sawComma = mark == ',';

    // A thread that sees this set must also see the mark, which is set before it.
    private volatile bool _sawSureFraction;

    public char Mark => _sawComma ? ',' : '.';

    /// <summary>The mark with which numbers may be read unseen by this class, since they would tell it nothing new.</summary>
    public byte SettledMark => mark is not null || _sawSureFraction ? (byte)Mark : PrintedNumbers.NoMark;

    public bool SawBothMarks => _sawPoint && _sawComma;

    /// <summary>Whether the first rows did not tell, and all later fractions could as well be grouped thousands.</summary>
    public bool IsMarkInDoubt => mark is null && (_sawPoint || _sawComma) && !_sawSureFraction;

    /// <summary>The findings together, as workers exchange them. They are kept apart because threads set them at once.</summary>
    public SeenMarks Seen
    {
        get => (_sawPoint ? SeenMarks.Point : 0) | (_sawComma ? SeenMarks.Comma : 0) | (_sawSureFraction ? SeenMarks.SureFraction : 0);
        set
        {
            _sawPoint = value.HasFlag(SeenMarks.Point);
            _sawComma = value.HasFlag(SeenMarks.Comma);
            _sawSureFraction = value.HasFlag(SeenMarks.SureFraction);
        }
    }

    [MethodImpl(Simd.Inline)]
    public bool TryParse(ReadOnlySpan<char> text, out double value, out NumberStyle style) =>
        mark is { } known ? NumberText.TryParse(text, known, out value, out style) : TryParseEither(text, out value, out style);

    private bool TryParseEither(ReadOnlySpan<char> text, out double value, out NumberStyle style)
    {
        bool hasComma = text.Contains(',');
        bool parsed = NumberText.TryParse(text, hasComma ? ',' : '.', out value, out style);
        if (parsed && hasComma)
        {
            _sawComma = true;
        }
        else if (parsed && text.Contains('.'))
        {
            _sawPoint = true;
        }

        if (parsed && !_sawSureFraction && text.ContainsAny('.', ',') && !NumberText.MayBeThousands(text, hasComma ? ',' : '.'))
        {
            _sawSureFraction = true;
        }

        return parsed;
    }
}

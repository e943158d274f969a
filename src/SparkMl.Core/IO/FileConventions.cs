using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>How a file was written, as far as another file of its kind may be too short to show it. A model remembers this.</summary>
internal sealed record FileConventions
{
    private const string Remedy = "Read it with new ReadOptions { Expected = model.Inputs }.";

    public bool DecimalComma { get; init; }

    /// <summary>Whether libsvm indices count from 0.</summary>
    public bool ZeroBased { get; init; }

    /// <summary>The number of columns of a table without a header, or else 0.</summary>
    public int HeaderlessWidth { get; init; }

    /// <summary>The user's markers of missing values.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>The stray words that were taken as missing among numbers.</summary>
    public IReadOnlyList<string> StrayWords { get; init; } = [];

    /// <summary>What the file left open, and the reader therefore guessed. It is not saved.</summary>
    public Guesses Guessed { get; init; }

    /// <summary>Whether a model has nothing to remember.</summary>
    public bool IsPlain => !DecimalComma && !ZeroBased && HeaderlessWidth == 0 && Missing is null && StrayWords.Count == 0;

    public static FileConventions Load(StateReader state) => new()
    {
        DecimalComma = state.Has("decimalComma") && state.GetBoolean("decimalComma"),
        ZeroBased = state.Has("zeroBased") && state.GetBoolean("zeroBased"),
        HeaderlessWidth = state.Has("headerlessWidth") ? state.GetInt32("headerlessWidth") : 0,
        Missing = state.Has("missing") ? state.GetTexts("missing") : null,
        StrayWords = state.Has("strayWords") ? state.GetTexts("strayWords") : [],
    };

    public void Save(StateWriter state)
    {
        if (DecimalComma)
        {
            state.Add("decimalComma", true);
        }

        if (ZeroBased)
        {
            state.Add("zeroBased", true);
        }

        if (HeaderlessWidth > 0)
        {
            state.Add("headerlessWidth", HeaderlessWidth);
        }

        if (Missing is not null)
        {
            state.Add("missing", Missing);
        }

        if (StrayWords.Count > 0)
        {
            state.Add("strayWords", StrayWords);
        }
    }

    /// <summary>A warning if a file was read by guesses that contradict these conventions, or else null.</summary>
    /// <param name="scored">The conventions of that file.</param>
    /// <param name="inputs">The model's inputs, which tell whether a file with one column less lacks only the label.</param>
    public string? Mismatch(FileConventions scored, Schema? inputs = null)
    {
        if (scored.Guessed.HasFlag(Guesses.FirstIndex) && ZeroBased)
        {
            return $"The data's libsvm indices were counted from 1, but those of the training file count from 0. {Remedy}";
        }

        if (scored.Guessed.HasFlag(Guesses.DecimalMark) && DecimalComma && !scored.DecimalComma)
        {
            return $"The data was read with a decimal point, but the training file has a decimal comma. {Remedy}";
        }

        if (scored.Guessed.HasFlag(Guesses.Positions) && MayShift(scored.HeaderlessWidth, inputs))
        {
            return $"The data has no header and {Display.Count(scored.HeaderlessWidth, "column")}, but the training file has " +
                $"{Display.Count(HeaderlessWidth)}, so its columns may be shifted. {Remedy}";
        }

        if (scored.Guessed.HasFlag(Guesses.Markers) && Missing is not null)
        {
            string markers = Display.List(Missing.DefaultIfEmpty(""));
            return $"The data was read without the training file's markers of missing values, {markers}. {Remedy}";
        }

        return null;
    }

    /// <summary>Whether positions may mean other columns in a table of some width. They do not if it only lacks a final label.</summary>
    public bool MayShift(int width, Schema? inputs)
    {
        if (HeaderlessWidth == 0 || width == HeaderlessWidth)
        {
            return false;
        }

        bool usesEveryColumn = inputs is null || Enumerable.Range(0, width).All(i => inputs.Find($"_c{i}") is not null);
        return width != HeaderlessWidth - 1 || !usesEveryColumn;
    }
}

/// <summary>What a reader decided with neither the file, the options nor a model's conventions to tell it.</summary>
[Flags]
internal enum Guesses
{
    None = 0,
    FirstIndex = 1,
    DecimalMark = 2,
    Positions = 4,
    Markers = 8,
}

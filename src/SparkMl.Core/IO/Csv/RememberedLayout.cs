using System.Buffers;
using System.Text;
using System.Text.Unicode;
using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>Reads an input as a model's training file was read, as far as the user is silent and the input bears it out.</summary>
internal sealed class RememberedLayout(Input input, Schema expected, FileConventions trained)
{
    private const int BlockBytes = 1 << 16;

    /// <summary>Completes the input's options. True if it is CSV that is laid out as the training file was.</summary>
    public static bool Apply(Input input)
    {
        if (input.Options.Expected is not { Conventions: { } trained } expected)
        {
            return false;
        }

        var layout = new RememberedLayout(input, expected, trained);
        if (trained.Encoding is not null && input.Options.Encoding is null)
        {
            layout.ApplyEncoding(trained.Encoding);
        }

        return trained.HasOwnLayout && !layout.IsJsonLines() && layout.ApplyTable();
    }

    private static bool IsUtf8(ReadOnlySpan<byte> bytes, bool isFinal) =>
        Utf8.ToUtf16(bytes, new char[bytes.Length], out _, out _, replaceInvalidSequences: false, isFinal) != OperationStatus.InvalidData;

    private void ApplyEncoding(string name)
    {
        Encoding? encoding = CodePagesEncodingProvider.Instance.GetEncoding(name)
            ?? Array.Find(Encoding.GetEncodings(), known => known.Name == name)?.GetEncoding();
        if (encoding is not null && input.Merge(new EncodingVerdict(MayBeIn(encoding))).Fits == true)
        {
            input.Options = input.Options with { Encoding = encoding };
        }
    }

    // The first bytes beyond ASCII decide: a code page hardly ever forms UTF-8, and only wide encodings have zeros.
    private bool? MayBeIn(Encoding encoding)
    {
        bool isWide = encoding.GetByteCount("a") > 1;
        var block = new byte[BlockBytes];
        foreach (InputFile part in input.Parts)
        {
            if (input.Team is { } team && team.MemberAt(part.Share) != team.Member)
            {
                continue;
            }

            using InputReader content = part.Open();
            for (int length = content.Fill(block); length > 0; length = content.Fill(block))
            {
                input.Job.Cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<byte> bytes = block.AsSpan(0, length);
                if (bytes.Contains((byte)0))
                {
                    return isWide;
                }

                if (!Ascii.IsValid(bytes))
                {
                    return !isWide && !IsUtf8(bytes, isFinal: length < block.Length);
                }
            }
        }

        return null;
    }

    // Its lines may pass for rows of text. Whatever is no text at all is for the other formats to judge.
    private bool IsJsonLines()
    {
        try
        {
            return FileFormat.JsonLines.Recognises(input);
        }
        catch (BadDataException)
        {
            return false;
        }
    }

    private bool ApplyTable()
    {
        ReadOptions given = input.Options;
        foreach (ReadOptions options in Attempts(given))
        {
            input.Options = options;
            if (FindHead() is not { } head || (head.First.Length == 1 && options.Separator != given.Separator))
            {
                continue;
            }

            if (NamesAllColumns(head.First))
            {
                input.Options = options with { Header = given.Header ?? true };
                return true;
            }

            if (StartsWithData(head))
            {
                // With no header to confirm it, the lines could be damaged rows.
                if (options.SkipLines > 0 && given.SkipLines is null)
                {
                    input.Job.Warn?.Invoke($"{input.Name}: as in the training file, the table starts on line {options.SkipLines + 1}.");
                }

                return true;
            }
        }

        input.Options = given;
        return false;
    }

    private IEnumerable<ReadOptions> Attempts(ReadOptions given)
    {
        // Spaces also follow the commas of other files, and rows without a header must not be skipped if they can be read.
        char?[] separators = trained.Separator == ' ' ? [null, ' '] : [trained.Separator, null];
        int?[] skips = trained.HeaderlessWidth > 0 ? [null, trained.SkipLines] : [trained.SkipLines, null];
        foreach (int? skip in skips)
        {
            foreach (char? separator in separators)
            {
                yield return given with { Separator = given.Separator ?? separator, SkipLines = given.SkipLines ?? skip };
            }
        }
    }

    // Null if the input cannot be read in this way at all. The reader says why, if no other way serves.
    private CsvHead? FindHead()
    {
        try
        {
            using var cursor = new TextCursor(input, input.Parts[0]);
            return CsvHead.Find(cursor, input.Options, text => CsvGuesses.Split(text, input.Options));
        }
        catch (BadDataException)
        {
            return null;
        }
    }

    private bool NamesAllColumns(string[] row)
    {
        var names = new HashSet<string>(row, StringComparer.OrdinalIgnoreCase);
        names.UnionWith(input.Parts[0].Keys.Select(key => key.Key));
        return expected.Count > 0 && names.IsSupersetOf(expected.Names);
    }

    // As wide as training's rows, perhaps less the label, and with words only where the model reads no number.
    private bool StartsWithData(CsvHead head)
    {
        int lacking = trained.HeaderlessWidth - head.First.Length;
        string[] markers = [.. trained.Missing ?? [], .. trained.StrayWords, .. input.Options.Missing ?? []];
        int words = head.First.Count(cell => HeaderJudge.IsWord(cell) && !markers.Contains(cell));
        int numbers = expected.Count(field => field.Kind == ColumnKind.Number);
        return lacking is 0 or 1 && head.First.Length == head.Sample.Width && words + numbers <= trained.HeaderlessWidth;
    }
}

/// <summary>Whether some neighbouring parts are in a remembered encoding, or null if they are all ASCII.</summary>
internal sealed partial record EncodingVerdict(bool? Fits) : IMergeable<EncodingVerdict>
{
    public EncodingVerdict Merge(EncodingVerdict later) => Fits is null ? later : this;
}

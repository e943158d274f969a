namespace SparkMl.IO;

/// <summary>Recognises formats that would otherwise be misread as CSV, or refused as binary.</summary>
internal static class ForeignFormats
{
    public static void RefuseBinary(InputFile file) => Refuse(file, file.Signature switch
    {
        [0x28, 0xb5, 0x2f, 0xfd] => "Zstandard",
        [0xfd, (byte)'7', (byte)'z', (byte)'X'] => "xz",
        [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9'] => "bzip2",
        _ => null,
    });

    public static void RefuseText(InputFile file, TextSample sample)
    {
        ReadOnlySpan<byte> text = sample.Bytes.AsSpan().TrimStart(" \t\r\n"u8);
        while (text is [(byte)'%', ..])
        {
            text = text[Lines.First(text).Length..].TrimStart(" \t\r\n"u8);
        }

        string start = sample.Encoding.GetString(text[..Math.Min(text.Length, 256)]);
        string packed = string.Concat(start.Where(c => !char.IsWhiteSpace(c)));
        bool Starts(string prefix) => packed.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
        bool isList = packed is ['[', '"' or '-' or (>= '0' and <= '9'), ..] && Lines.First(text) is [.., (byte)']'] line
            && line.Count((byte)']') == 1 && line.Contains((byte)',');
        if (Starts("@relation"))
        {
            Refuse(file, "ARFF");
        }
        else if (Starts("[{"))
        {
            throw file.Bad("this is a JSON array, which cannot be read. Write one object on each line, as jq -c '.[]' does.");
        }
        else if (Starts("{\"") || Starts("[[") || isList)
        {
            throw file.Bad("this is JSON, which can be read only as JSON Lines, with one whole object on each line.");
        }
        else if (Starts("<?xml") || Starts("<!doctype") || Starts("<html") || Starts("<table"))
        {
            Refuse(file, "XML or HTML");
        }
    }

    private static void Refuse(InputFile file, string? format)
    {
        if (format is not null)
        {
            throw file.Bad($"this is {format}, which cannot be read. Convert it to CSV or Parquet.");
        }
    }
}

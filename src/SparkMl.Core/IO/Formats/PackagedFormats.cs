namespace SparkMl.IO;

/// <summary>Parquet, which SparkMl.Spark reads and writes.</summary>
internal sealed class PackagedParquet() : PackagedFormat("Parquet", "SparkMl.Spark")
{
    public override string Name => "parquet";

    public override OutputFormat Output => OutputFormat.Parquet;

    public override bool Recognises(Input input) => input.Parts[0].Signature.SequenceEqual("PAR1"u8) || IsEncrypted(input.Parts[0]);

    protected override FileFormat? Load() => Type.GetType("SparkMl.Spark.ParquetFormat, SparkMl.Spark", throwOnError: false) is { } type
        ? (FileFormat?)Activator.CreateInstance(type)
        : null;

    // Its mark must stand at both ends, since a text may well start with PARENT.
    private static bool IsEncrypted(InputFile file)
    {
        ReadOnlySpan<byte> mark = "PARE"u8;
        if (file.IsGzip || !file.Signature.SequenceEqual(mark))
        {
            return false;
        }

        using Stream bytes = file.OpenStored();
        var end = new byte[mark.Length + 1];
        bytes.Position = Math.Max(0, file.StoredLength - end.Length);

        // Before the last mark stands the highest byte of the footer's length.
        return bytes.ReadAtLeast(end, end.Length, throwOnEndOfStream: false) == end.Length && end[0] < '\t' && end.AsSpan().EndsWith(mark);
    }
}

/// <summary>Arrow's IPC files, also known as Feather, which SparkMl.Arrow reads and writes.</summary>
internal sealed class PackagedArrowFile() : PackagedFormat("an Arrow file", "SparkMl.Arrow")
{
    public override string Name => "arrow";

    public override OutputFormat Output => OutputFormat.ArrowFile;

    // A text may well start with ARROW1, but has no zero after it.
    public override bool Recognises(Input input)
    {
        if (!input.Parts[0].Signature.SequenceEqual("ARRO"u8))
        {
            return false;
        }

        ReadOnlySpan<byte> mark = "ARROW1\0"u8;
        var start = new byte[mark.Length];
        using InputReader content = input.Parts[0].Open();
        return content.Fill(start) == start.Length && mark.SequenceEqual(start);
    }

    protected override FileFormat? Load() => Type.GetType("SparkMl.Arrow.IpcFileFormat, SparkMl.Arrow", throwOnError: false) is { } type
        ? (FileFormat?)Activator.CreateInstance(type)
        : null;
}

/// <summary>Arrow's IPC streams, which SparkMl.Arrow reads and writes.</summary>
internal sealed class PackagedArrowStream() : PackagedFormat("an Arrow stream", "SparkMl.Arrow")
{
    public override string Name => "arrows";

    public override OutputFormat Output => OutputFormat.ArrowStream;

    public override bool Recognises(Input input) => input.Parts[0].Signature is [0xff, 0xff, 0xff, 0xff];

    protected override FileFormat? Load() => Type.GetType("SparkMl.Arrow.IpcStreamFormat, SparkMl.Arrow", throwOnError: false) is { } type
        ? (FileFormat?)Activator.CreateInstance(type)
        : null;
}

/// <summary>Excel's workbooks, which SparkMl.Excel reads. It takes every ZIP archive, and refuses those that are none.</summary>
internal sealed class PackagedExcel() : PackagedFormat("an Excel workbook or a similar archive", "SparkMl.Excel")
{
    public override string Name => "excel";

    internal override bool IsReadByDriver => true;

    public override bool Recognises(Input input) => input.Parts[0].Signature is [(byte)'P', (byte)'K', 3, 4] or [0xd0, 0xcf, 0x11, 0xe0];

    protected override FileFormat? Load() => Type.GetType("SparkMl.Excel.ExcelFormat, SparkMl.Excel", throwOnError: false) is { } type
        ? (FileFormat?)Activator.CreateInstance(type)
        : null;
}

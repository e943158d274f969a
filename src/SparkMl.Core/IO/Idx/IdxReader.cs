namespace SparkMl.IO;

/// <summary>Reads IDX image files with the label files beside them. Bytes go from the file straight into their partitions.</summary>
internal sealed class IdxReader(Input input, bool headersOnly = false)
{
    private readonly KeptChunks<Column[]> _kept = new(input);
    private readonly List<(IdxFile[] Files, long FirstRow, int RowCount)> _chunks = [];
    private long _rowCount;

    // The headers tell all that a driver needs, and its workers check the rows as they read them.
    public static FrameSource Read(Input input) => new IdxReader(input, headersOnly: input.Job.Engine is not LocalEngine).Read();

    /// <summary>Opens files for a worker.</summary>
    public static FrameSource Reopen(Input input) => new IdxReader(input, headersOnly: true).Read();

    private static string? FindLabels(string imagePath)
    {
        string name = Path.GetFileName(imagePath);
        int images = name.LastIndexOf("images", StringComparison.Ordinal);
        if (images < 0 || name[(images + "images".Length)..] is not [('-' or '.' or '_') and char mark, 'i', 'd', 'x', _, .. string rest])
        {
            return null;
        }

        string stem = imagePath[..^(name.Length - images)] + "labels";
        string ending = rest.EndsWith(".gz", StringComparison.Ordinal) ? rest[..^3] : rest;
        string[] names = [$"{mark}idx1{rest}", $"{mark}idx1{ending}", $"-idx1{ending}", $".idx1{ending}", "-idx1-ubyte", ".idx1-ubyte"];
        return names.SelectMany(spelling => new[] { stem + spelling, $"{stem}{spelling}.gz" }).FirstOrDefault(File.Exists);
    }

    private static Schema SchemaOf(IdxFile[] files) => new(files.Select(
        file => file.Shape.Length == 0 ? Field.Number(ColumnNames.Label) : Field.Vector(ColumnNames.Features, file.Width)));

    private static Chunk ToChunk(IdxFile[] files, long firstRow, int rowCount, Column[]? kept) => new(
        rowCount,
        cancellation => kept ?? Array.ConvertAll<IdxFile, Column>(files, file => file.ReadAgain(firstRow, rowCount, cancellation)),
        kept is null ? rowCount * files.Sum(file => (long)file.RowBytes) : 0);

    private ChunkedSource Read()
    {
        HashSet<string?> labelPaths = [.. input.Parts.Select(part => FindLabels(part.Path))];
        List<IdxFile[]> parts = input.Parts.FindAll(part => !labelPaths.Contains(part.Path)).ConvertAll(OpenWithLabels);
        Schema schema = SchemaOf(parts[0]);
        if (parts.Find(files => !SchemaOf(files).SequenceEqual(schema)) is { } other)
        {
            throw other[0].File.Bad($"the columns are {SchemaOf(other)}, but those of {parts[0][0].File.Name} are {schema}.");
        }

        int partitionRows = FrameSource.RowsPerPartition(parts[0].Sum(file => file.Width));
        parts.ForEach(files => ReadPart(files, partitionRows));
        input.Parts.FindAll(part => labelPaths.Contains(part.Path)).ForEach(part => input.Finish(part, wasRead: !headersOnly));

        List<Chunk> chunks = [];
        foreach ((IdxFile[] files, long firstRow, int rowCount) in _chunks)
        {
            chunks.Add(ToChunk(files, firstRow, rowCount, headersOnly ? null : _kept[chunks.Count]));
        }

        Dictionary<string, string> details = input.Describe("idx");
        details["shape"] = parts[0][0].Shape is { Length: > 0 } shape ? shape : "1";
        details["labels"] = parts[0] is [_, var labels] ? Path.GetFileName(labels.File.Name) : "none";
        return new ChunkedSource(schema, chunks, details, ReadRecipe.Of("idx", input, schema, []));
    }

    private IdxFile[] OpenWithLabels(InputFile part)
    {
        var images = new IdxFile(part);
        if (images.Shape.Length == 0 || FindLabels(part.Path) is not { } path)
        {
            return [images];
        }

        var labels = new IdxFile(input.Open(path));
        if (labels.Shape.Length > 0)
        {
            throw labels.File.Bad($"it has rows of {labels.Shape} values, but a label is one number.");
        }

        return labels.RowCount == images.RowCount ? [images, labels] : throw labels.File.Bad(
            $"it has {Display.Count(labels.RowCount, "label")}, but {part.Name} has {Display.Count(images.RowCount, "image")}.");
    }

    private void ReadPart(IdxFile[] files, int partitionRows)
    {
        using InputStream images = files[0].OpenRows();
        using InputStream? labels = files.Length > 1 ? files[1].OpenRows() : null;
        InputStream[] streams = labels is null ? [images] : [images, labels];
        for (long row = 0; row < files[0].RowCount;)
        {
            int rowCount = (int)Math.Min(files[0].RowCount - row, partitionRows - (_rowCount % partitionRows));
            var columns = new Column[headersOnly ? 0 : files.Length];
            for (int i = 0; i < columns.Length; i++)
            {
                byte[] bytes = GC.AllocateUninitializedArray<byte>(rowCount * files[i].RowBytes);
                files[i].ReadNext(streams[i], bytes);
                columns[i] = files[i].Decode(bytes);
            }

            _kept.Add(columns, columns.Sum(column => column.Bytes));
            _chunks.Add((files, row, rowCount));
            (row, _rowCount) = (row + rowCount, _rowCount + rowCount);
            input.Advance(images);
        }

        for (int i = 0; i < files.Length && !headersOnly; i++)
        {
            files[i].CheckEnd(streams[i]);
        }

        input.Finish(files[0].File, wasRead: !headersOnly);
    }
}

namespace SparkMl.Spark;

/// <summary>Finds the one schema of all the parts of a table.</summary>
internal sealed class TableTyping(ParquetPart[] parts, Schema? expected, CancellationToken cancellation)
{
    private const string HugeWholes = "It holds whole numbers beyond 2^53, which are kept as text so that they are not rounded.";

    public Schema Find()
    {
        ParquetPart first = parts[0];
        foreach (ParquetPart part in parts)
        {
            IEnumerable<(string Name, ColumnKind? Kind)> extra = Shape(part).Except(Shape(first));
            IEnumerable<(string Name, ColumnKind? Kind)> lacking = Shape(first).Except(Shape(part));
            if (extra.Concat(lacking).FirstOrDefault().Name is { } differing)
            {
                throw new BadDataException($"{part.File.Name} and {first.File.Name} differ in column {Display.Quote(differing)}.");
            }
        }

        return new Schema(
        [
            .. first.Columns.Values.Where(column => column.Kind is not null).Select(Describe),
            .. first.File.Keys.Select(key => key.Key).Except(first.Columns.Keys).Select(DescribeKey),
        ]);
    }

    private static IEnumerable<(string Name, ColumnKind? Kind)> Shape(ParquetPart part) =>
    [
        .. part.Columns.Values.Select(column => (column.Name, column.Kind)),
        .. part.File.Keys.Select(key => (key.Key, (ColumnKind?)null)),
    ];

    private Field Describe(StoredColumn column)
    {
        if (column.Kind == ColumnKind.Vector)
        {
            return DescribeVectors(column.Name);
        }

        ColumnKind? wanted = expected?.Find(column.Name)?.Kind;
        if (column.Kind == ColumnKind.Text || wanted == ColumnKind.Text)
        {
            return Field.Text(column.Name);
        }

        bool wouldBeRounded = wanted is null && column.HoldsLongs && parts.Any(part => HasHugeWholes(part, column.Name));
        return wouldBeRounded ? Field.Text(column.Name) with { Remark = HugeWholes } : Field.Number(column.Name);
    }

    private Field DescribeKey(string name) =>
        expected?.Find(name)?.Kind != ColumnKind.Text
            && parts.SelectMany(part => part.File.Keys).All(key => key.Key != name || IsNumber(key.Value))
            ? Field.Number(name)
            : Field.Text(name);

    private static bool IsNumber(string? text) =>
        text is null || (Vocabulary.AsNumber(text) is { } number && !NumberText.IsHugeWhole(text, number));

    private bool HasHugeWholes(ParquetPart part, string column)
    {
        using ParquetFile file = part.Open();
        return part.Columns[column].HasHugeWholes(file, cancellation);
    }

    private Field DescribeVectors(string name)
    {
        (int? declared, Slot[]? slots) = SparkSchemaJson.FindVector(parts[0].SparkSchema, name);
        int width = declared
            ?? parts.Select(part => FirstLength(part, name)).FirstOrDefault(length => length != 0, expected?.Find(name)?.Width ?? 1);
        return width is > 0 and <= ReadLimits.SparseVectorLength
            ? Field.Vector(name, width) with { Slots = slots }
            : throw new BadDataException(
                $"{parts[0].File.Name}: column {Display.Quote(name)} has vectors of length {Display.Count(width)}, "
                + $"but the limit is {Display.Count(ReadLimits.SparseVectorLength)}.");
    }

    private int FirstLength(ParquetPart part, string column)
    {
        using ParquetFile file = part.Open();
        return Enumerable.Range(0, part.GroupSizes.Count)
            .Select(group => part.Columns[column].ReadVectors(file, group, cancellation))
            .SelectMany(vectors => Enumerable.Range(0, vectors.RowCount).Select(vectors.LengthOf))
            .FirstOrDefault(length => length != 0);
    }
}

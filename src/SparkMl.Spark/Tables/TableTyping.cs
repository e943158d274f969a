using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>Finds the one schema of all the parts of a table.</summary>
internal sealed class TableTyping(ParquetPart[] parts, Schema? expected, CancellationToken cancellation)
{
    public Schema Find()
    {
        ParquetPart first = parts[0];
        foreach (ParquetPart part in parts)
        {
            if (Shape(part).Except(Shape(first)).Concat(Shape(first).Except(Shape(part))).FirstOrDefault().Name is { } differing)
            {
                throw new BadDataException(
                    $"{Display.Printable(part.Place.Path)} and {Display.Printable(first.Place.Path)} "
                    + $"differ in column {Display.Quote(differing)}.");
            }
        }

        return new Schema(
        [
            .. first.Columns.Values.Where(column => column.Kind is not null).Select(Describe),
            .. first.Place.Keys.Select(key => key.Key).Except(first.Columns.Keys).Select(DescribeKey),
        ]);
    }

    private static IEnumerable<(string Name, ColumnKind? Kind)> Shape(ParquetPart part) =>
        [.. part.Columns.Values.Select(column => (column.Name, column.Kind)), .. part.Place.Keys.Select(
            key => (key.Key, (ColumnKind?)null))];

    private Field Describe(StoredColumn column) => (column.Kind, expected?.Find(column.Name)?.Kind) switch
    {
        (ColumnKind.Vector, _) => DescribeVectors(column.Name),
        (ColumnKind.Text, _) or (_, ColumnKind.Text) => Field.Text(column.Name),
        (_, null) when column.Leaves[0].ClrType.Name is nameof(Int64) or nameof(UInt64)
            && parts.Any(part => HasHugeWholes(part, column.Name)) =>
            Field.Text(
                column.Name) with
            { Remark = "It holds whole numbers beyond 2^53, which are kept as text so that they are not rounded." },
        _ => Field.Number(column.Name),
    };

    private Field DescribeKey(string name) =>
        expected?.Find(name)?.Kind != ColumnKind.Text
            && parts.SelectMany(part => part.Place.Keys).All(key => key.Key != name || IsNumber(key.Value))
            ? Field.Number(name)
            : Field.Text(name);

    private static bool IsNumber(string? text) =>
        text is null || (CategoryList.AsNumber(text) is { } number && !NumberText.IsHugeWhole(text, number));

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
                $"{Display.Printable(parts[0].Place.Path)}: column {Display.Quote(name)} has vectors of length {Display.Count(width)}, "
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

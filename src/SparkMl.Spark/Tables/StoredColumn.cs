using Parquet.Schema;
using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>A column as one file stores it.</summary>
/// <param name="Name">Its name, after those of the structures that it lies in and a dot.</param>
/// <param name="Kind">What it holds, or null if no frame can hold that.</param>
/// <param name="Leaves">Where its values are.</param>
internal sealed record StoredColumn(string Name, ColumnKind? Kind, params DataField[] Leaves)
{
    public static IEnumerable<StoredColumn> All(IEnumerable<Parquet.Schema.Field> fields, string prefix = "") =>
        fields.SelectMany(field => field switch
    {
        DataField { MaxRepetitionLevel: 0 } plain when LeafDecoder.CanRead(plain) =>
            [new(prefix + field.Name, LeafDecoder.HoldsNumbers(plain) ? ColumnKind.Number : ColumnKind.Text, plain)],
        _ when NumbersIn(field) is { } list => [new(prefix + field.Name, ColumnKind.Vector, list)],
        StructField { Fields: [DataField type, DataField size, { Name: "indices" } at, { Name: "values" } of] }
            when (type.Name, size.Name) is ("type", "size")
            && NumbersIn(at) is { } indices && NumbersIn(of) is { } values && LeafDecoder.HoldsNumbers(type)
                && LeafDecoder.HoldsNumbers(size) =>
            [new(prefix + field.Name, ColumnKind.Vector, type, size, indices, values)],
        StructField structure => All(structure.Fields, $"{prefix}{field.Name}."),
        _ => [new StoredColumn(prefix + field.Name, null)],
    });

    public StoredVectors ReadVectors(ParquetFile file, int group, CancellationToken cancellation) =>
        new(Array.ConvertAll(Leaves, leaf => file.Read(group, leaf, asText: false, cancellation)));

    public Column Read(ParquetFile file, int group, Field field, CancellationToken cancellation)
    {
        if (field.Kind == ColumnKind.Vector)
        {
            long before = file.GroupSizes.Take(group).Sum(size => (long)size);
            return ReadVectors(file, group, cancellation).ToColumn(
                field.Width, (row, problem) => file.Bad($"row {Display.Count(before + row + 1)}, column {Display.Quote(Name)}: {problem}"));
        }

        Leaf leaf = file.Read(group, Leaves[0], field.Kind == ColumnKind.Text, cancellation);
        return field.Kind == ColumnKind.Text ? new TextColumn(leaf.Texts) : NumericColumn.Compact(leaf.Numbers);
    }

    /// <summary>Whether it holds a whole number that a double would round. The file's statistics tell, if it has them.</summary>
    public bool HasHugeWholes(ParquetFile file, CancellationToken cancellation)
    {
        Type type = Leaves[0].ClrType;
        return (type == typeof(long) || type == typeof(ulong)) && Enumerable.Range(0, file.GroupSizes.Count).Any(group =>
            file.Chunk(group, Leaves[0]).Statistics is { MinValue: { Length: 8 } least, MaxValue: { Length: 8 } greatest }
                && type == typeof(long)
                ? BitConverter.ToInt64(least) < -NumberText.LargestExactWhole
                    || BitConverter.ToInt64(greatest) > NumberText.LargestExactWhole
                : file.Read(group, Leaves[0], asText: false, cancellation).Numbers.Any(value =>
                    Math.Abs(value) >= NumberText.LargestExactWhole));
    }

    private static DataField? NumbersIn(Parquet.Schema.Field field) =>
        ((field as ListField)?.Item ?? field) is DataField { MaxRepetitionLevel: 1 } item && LeafDecoder.HoldsNumbers(item) ? item : null;
}

using Parquet.Schema;

namespace SparkMl.Spark;

/// <summary>A column as one file stores it.</summary>
/// <param name="Name">Its name, after those of the structures that it lies in and a dot.</param>
/// <param name="Kind">What it holds, or null if no frame can hold that.</param>
/// <param name="Leaves">Where its values are.</param>
internal sealed record StoredColumn(string Name, ColumnKind? Kind, params DataField[] Leaves)
{
    public bool HoldsLongs => Leaves[0].ClrType == typeof(long) || Leaves[0].ClrType == typeof(ulong);

    public static IEnumerable<StoredColumn> All(IEnumerable<Parquet.Schema.Field> fields, string prefix = "") =>
        fields.SelectMany(field => Of(field, prefix + field.Name));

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
    public bool HasHugeWholes(ParquetFile file, CancellationToken cancellation) =>
        HoldsLongs && Enumerable.Range(0, file.GroupSizes.Count).Any(group => HasHugeWholes(file, group, cancellation));

    private static IEnumerable<StoredColumn> Of(Parquet.Schema.Field field, string name)
    {
        if (field is DataField { MaxRepetitionLevel: 0 } plain && LeafDecoder.CanRead(plain))
        {
            return [new(name, LeafDecoder.HoldsNumbers(plain) ? ColumnKind.Number : ColumnKind.Text, plain)];
        }

        if (NumbersIn(field) is { } list)
        {
            return [new(name, ColumnKind.Vector, list)];
        }

        if (SparkVectorIn(field) is { } leaves)
        {
            return [new(name, ColumnKind.Vector, leaves)];
        }

        return field is StructField structure ? All(structure.Fields, $"{name}.") : [new StoredColumn(name, null)];
    }

    /// <summary>The type, size, indices and values, if a field is one of Spark's vectors.</summary>
    private static DataField[]? SparkVectorIn(Parquet.Schema.Field field)
    {
        if (field is not StructField { Fields: [DataField type, DataField size, var indexList, var valueList] })
        {
            return null;
        }

        bool isNamedSo = (type.Name, size.Name, indexList.Name, valueList.Name) is ("type", "size", "indices", "values");
        bool startsWithNumbers = LeafDecoder.HoldsNumbers(type) && LeafDecoder.HoldsNumbers(size);
        return isNamedSo && startsWithNumbers && NumbersIn(indexList) is { } indices && NumbersIn(valueList) is { } values
            ? [type, size, indices, values]
            : null;
    }

    private static DataField? NumbersIn(Parquet.Schema.Field field) =>
        ((field as ListField)?.Item ?? field) is DataField { MaxRepetitionLevel: 1 } item && LeafDecoder.HoldsNumbers(item) ? item : null;

    private bool HasHugeWholes(ParquetFile file, int group, CancellationToken cancellation)
    {
        const long Largest = NumberText.LargestExactWhole;
        DataField leaf = Leaves[0];
        if (leaf.ClrType == typeof(long)
            && file.Chunk(group, leaf).Statistics is { MinValue: { Length: 8 } least, MaxValue: { Length: 8 } greatest })
        {
            return BitConverter.ToInt64(least) < -Largest || BitConverter.ToInt64(greatest) > Largest;
        }

        return file.Read(group, leaf, asText: false, cancellation).Numbers.Any(value => Math.Abs(value) >= Largest);
    }
}

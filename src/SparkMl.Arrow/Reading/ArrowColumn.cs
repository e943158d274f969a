using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;
using ArrowField = Apache.Arrow.Field;
using ArrowSchema = Apache.Arrow.Schema;

namespace SparkMl.Arrow;

/// <summary>Makes the error for a row of an array, counted from 0.</summary>
[Experimental(Experiments.LowLevel)]
public delegate Exception BadRow(int row, string problem);

/// <summary>One column of Arrow's record batches, and how it becomes one of ours.</summary>
/// <param name="Path">The names of the structures that it lies in, and its own.</param>
/// <param name="Type">The type of its values.</param>
/// <param name="IsUuid">Whether its 16 bytes are a UUID.</param>
[Experimental(Experiments.LowLevel)]
public sealed record ArrowColumn(string[] Path, IArrowType Type, bool IsUuid = false)
{
    /// <summary>Its name in a frame.</summary>
    public string Name { get; private init; } = string.Join('.', Path);

    /// <summary>What its type alone makes of it, or null if no frame can hold that. Values may tell more, such as a length.</summary>
    public Field? Field => ArrowTypes.ToField(Name, Type);

    /// <summary>Whether its type has no values, as where a writer saw only nulls or empty lists. It fits any field.</summary>
    public bool IsBlank => (ArrowLists.ItemOf(Type)?.DataType ?? Type) is NullType;

    /// <summary>Whether its values are strings.</summary>
    public bool IsString => ArrowTexts.IsString(Type);

    /// <summary>Where its outermost field stands in a batch, if its name does not tell.</summary>
    private int? Position { get; init; }

    /// <summary>The columns of a schema, with one for each member of a structure.</summary>
    public static IEnumerable<ArrowColumn> All(ArrowSchema schema) => schema.FieldsList.SelectMany(field => Within(field, outer: []));

    /// <summary>Its array in a batch, which need not have the other columns.</summary>
    public IArrowArray ArrayIn(RecordBatch batch)
    {
        IArrowArray outermost = Position is { } position
            ? batch.Column(position)
            : batch.Column(Path[0], (IEqualityComparer<string>)StringComparer.Ordinal);
        return Path.Skip(1).Aggregate(ArrowArrays.Unwrap(outermost), ArrowArrays.Member);
    }

    /// <summary>Copies its values out of a batch, in a form that depends on the field alone.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="field">Its own field, or a wider one that also takes the columns of other batches.</param>
    /// <param name="bad">Makes the error for a row.</param>
    /// <param name="isSparse">Whether vectors are stored sparsely. By default the batch decides.</param>
    public Column Read(RecordBatch batch, Field field, BadRow bad, bool? isSparse = null)
    {
        IArrowArray array = IsBlank && field.Type is not TokensType ? new NullArray(batch.Length) : ArrayIn(batch);
        return field.Type switch
        {
            VectorType => new ArrowVectors(array).ToColumn(field.Width, bad, isSparse),
            TokensType => ToTokens(array),
            TextType => ToTexts(batch, array, bad),
            _ when IsString => ToTexts(batch, array, bad),
            TemporalType wanted => ToTimes(array, wanted, bad),
            WholeType when field.Kind == ColumnKind.Text => ArrowWholes.ToColumn(array),
            _ when ArrowDecimals.IsDecimal(array.Data.DataType) => ArrowDecimals.ToColumn((FixedSizeBinaryArray)array),
            _ => ArrowNumbers.ToColumn(array),
        };
    }

    /// <summary>The columns of whole batches, each under a name of its own, since a query may repeat one.</summary>
    internal static ArrowColumn[] Distinct(ArrowSchema schema)
    {
        ArrowColumn[] columns =
        [
            .. schema.FieldsList.SelectMany((field, i) => Within(field, outer: []).Select(column => column with { Position = i })),
        ];
        string[] names = ColumnNames.MakeUnique([.. columns.Select(column => column.Name)]);
        return [.. columns.Select((column, i) => column with { Name = names[i] })];
    }

    private static IEnumerable<ArrowColumn> Within(ArrowField field, string[] outer)
    {
        string[] path = [.. outer, field.Name];
        IArrowType type = ArrowArrays.Plain(field.DataType);
        return type is StructType structure && !SparkVector.Matches(type) && !IsVariant(structure)
            ? structure.Fields.SelectMany(member => Within(member, path))
            : [new ArrowColumn(path, type, IsMarkedUuid(field))];
    }

    // The members of Spark's variant are an encoding, and mean nothing apart.
    private static bool IsVariant(StructType structure) =>
        structure.Fields.Any(member => member.Metadata?.GetValueOrDefault("variant") == "true");

    private static bool IsMarkedUuid(ArrowField field) =>
        ((field.DataType as ExtensionType)?.Name ?? field.Metadata?.GetValueOrDefault("ARROW:extension:name")) == "arrow.uuid";

    private static TokenColumn ToTokens(IArrowArray array)
    {
        var lists = ArrowLists.Of(array);
        string?[] tokens = ArrowTexts.Strings(lists.Items);
        var rows = new IReadOnlyList<string?>?[array.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = array.IsNull(row) ? null : tokens[lists.Rows[row]];
        }

        return new TokenColumn(rows);
    }

    private static TextColumn SpellUnsigned(WholeColumn bits)
    {
        var texts = new string?[bits.RowCount];
        for (int row = 0; row < texts.Length; row++)
        {
            texts[row] = bits.IsMissing(row) ? null : ((ulong)bits.Values[row]).ToString(CultureInfo.InvariantCulture);
        }

        return new TextColumn(texts);
    }

    private TextColumn ToTexts(RecordBatch batch, IArrowArray array, BadRow bad)
    {
        if (IsBlank || IsString)
        {
            return ArrowTexts.ToColumn(array);
        }

        if (ArrowTexts.IsBinary(Type))
        {
            return new TextColumn(IsUuid ? ArrowTexts.Uuids(array) : ArrowTexts.Base64(array));
        }

        if (Type is UInt64Type)
        {
            return SpellUnsigned(ArrowWholes.ToColumn(array));
        }

        Field own = Field!.As(ColumnKind.Text);
        return new Partition(new Schema(own), [Read(batch, own, bad)]).Texts(0);
    }

    private WholeColumn ToTimes(IArrowArray array, TemporalType wanted, BadRow bad)
    {
        WholeColumn values = ArrowWholes.ToColumn(array);
        return Field!.Type is TemporalType own && own.UnitsPerDay != wanted.UnitsPerDay
            ? ArrowWholes.Convert(values, own, wanted, bad)
            : values;
    }
}

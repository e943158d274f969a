using System.Reflection;
using VectorKind = Microsoft.ML.SchemaShape.Column.VectorKind;

namespace SparkMl.MLNet;

/// <summary>Converts between schemas and their shapes, which know neither the lengths of vectors nor the number of keys.</summary>
internal static class Shapes
{
    private static readonly MethodInfo KeyValueAdder =
        typeof(Shapes).GetMethod(nameof(AddOneKeyValue), BindingFlags.NonPublic | BindingFlags.Static)!;

    /// <summary>A shape's columns have no public constructor, but ML.NET tells the shape of any loader that has steps.</summary>
    public static SchemaShape Of(DataViewSchema schema) =>
        new SchemaLoader(schema).Append(new EstimatorChain<ITransformer>()).GetOutputSchema();

    /// <summary>A schema of that shape, in which each vector has one item and each key one value.</summary>
    public static DataViewSchema StandIn(SchemaShape shape)
    {
        var builder = new DataViewSchema.Builder();
        foreach (SchemaShape.Column column in shape)
        {
            var annotations = new DataViewSchema.Annotations.Builder();
            foreach (SchemaShape.Column values in column.Annotations.Where(one => one is { Name: Annotating.KeyValues, IsKey: false }))
            {
                KeyValueAdder.MakeGenericMethod(values.ItemType.RawType).Invoke(null, [annotations, values.ItemType]);
            }

            builder.AddColumn(column.Name, TypeOf(column), annotations.ToAnnotations());
        }

        return builder.ToSchema();
    }

    private static DataViewType TypeOf(SchemaShape.Column column)
    {
        DataViewType item = column.IsKey ? new KeyDataViewType(column.ItemType.RawType, 1) : column.ItemType;
        return column.Kind switch
        {
            VectorKind.Scalar => item,
            VectorKind.Vector => new VectorDataViewType((PrimitiveDataViewType)item, 1),
            _ => new VectorDataViewType((PrimitiveDataViewType)item),
        };
    }

    private static void AddOneKeyValue<T>(DataViewSchema.Annotations.Builder annotations, PrimitiveDataViewType type) =>
        annotations.AddVector<T>(Annotating.KeyValues, type, 1, _ => default!);

    private sealed class SchemaLoader(DataViewSchema schema) : IDataLoader<object>
    {
        public DataViewSchema GetOutputSchema() => schema;

        public IDataView Load(object input) => throw new NotSupportedException();

        public void Save(ModelSaveContext ctx) => throw new NotSupportedException();
    }
}

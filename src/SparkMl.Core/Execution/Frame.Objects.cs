using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace SparkMl;

public sealed partial class Frame
{
    private const DynamicallyAccessedMemberTypes ColumnMembers =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    /// <summary>
    /// Copies objects into a frame: a column per public property, then per public field, typed as in <see cref="FromColumns" />.
    /// </summary>
    public static Frame FromObjects<[DynamicallyAccessedMembers(ColumnMembers)] T>(IEnumerable<T> objects)
        where T : notnull
    {
        T[] rows = [.. objects];
        if (Array.FindIndex(rows, row => row is null) is >= 0 and int absent)
        {
            throw new BadDataException($"Row {Display.Count(absent + 1)}: the object is null.");
        }

        const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;
        List<(Field Field, Column Values)> columns =
        [
            .. typeof(T).GetProperties(Visible)
                .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
                .Select(property =>
                    ClrColumns.FromValues(property.Name, property.PropertyType, Array.ConvertAll(rows, row => property.GetValue(row)))),
        ];
        foreach (FieldInfo field in typeof(T).GetFields(Visible))
        {
            if (!ClrColumns.Supports(field.FieldType))
            {
                Job.Default.Warn?.Invoke($"The field {Display.Quote(field.Name)} is left out: no column holds a {field.FieldType.Name}.");
            }
            else if (!columns.Exists(column => column.Field.Name == field.Name))
            {
                columns.Add(ClrColumns.FromValues(field.Name, field.FieldType, Array.ConvertAll(rows, row => field.GetValue(row))));
            }
        }

        return columns.Count > 0
            ? FromConverted([.. columns])
            : throw new SchemaException($"{typeof(T).Name} has no public properties or fields.");
    }
}

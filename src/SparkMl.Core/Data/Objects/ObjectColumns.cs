using System.Reflection;

namespace SparkMl;

/// <summary>Chooses the members of a type that become columns, and copies their values.</summary>
internal sealed class ObjectColumns
{
    private readonly PropertyInfo[] _properties;
    private readonly FieldInfo[] _fields;

    public ObjectColumns(PropertyInfo[] properties, FieldInfo[] fields, IEnumerable<string> except)
    {
        string[] names = [.. properties.Select(property => property.Name), .. fields.Select(field => field.Name)];
        HashSet<string> leftOut = [.. except.Select(name => Find(name, names))];
        bool IsWanted(MemberInfo member) => !leftOut.Contains(member.Name) && !IsMarkedAsNoColumn(member);
        _properties = Array.FindAll(properties, property => IsReadable(property) && IsWanted(property));
        _fields = Array.FindAll(fields, field => IsWanted(field) && !Array.Exists(_properties, property => property.Name == field.Name));
    }

    public static string ColumnOf(MemberInfo member) => member.GetCustomAttribute<AsColumnAttribute>()?.Name ?? member.Name;

    public static bool IsMarkedAsNoColumn(MemberInfo member) => Attribute.IsDefined(member, typeof(NotAColumnAttribute));

    public static bool IsHiddenFromSerializers(MemberInfo member) => member.CustomAttributes.Any(HidesFromSerializers);

    /// <summary>A property that does not suit is an error. A field is more often a detail, and is left out with a warning.</summary>
    public (Field Field, Column Values)[] Copy(object[] rows, Action<string>? warn)
    {
        List<(Field Field, Column Values)> columns = [];
        foreach (PropertyInfo property in _properties)
        {
            Add(property, property.PropertyType, property.GetValue);
        }

        foreach (FieldInfo field in _fields)
        {
            try
            {
                Add(field, field.FieldType, field.GetValue);
            }
            catch (SparkMlException error)
            {
                warn?.Invoke($"The field {Display.Quote(field.Name)} is left out. {error.Message}");
            }
        }

        return [.. columns];

        void Add(MemberInfo member, Type type, Converter<object, object?> read)
        {
            if (ClrColumns.ConverterOf(type) is { } convert)
            {
                columns.Add(convert(ColumnOf(member), Array.ConvertAll(rows, read)));
            }
            else if (!IsHiddenFromSerializers(member))
            {
                throw Unsupported(member.Name, type);
            }
        }
    }

    private static bool IsReadable(PropertyInfo property) =>
        property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0;

    // By name, so that their assemblies need no reference.
    private static bool HidesFromSerializers(CustomAttributeData attribute) => attribute.AttributeType.Name
        is "JsonIgnoreAttribute" or "NotMappedAttribute" or "IgnoreDataMemberAttribute" or "XmlIgnoreAttribute";

    private static string Find(string name, string[] names)
    {
        string[] similar = Array.FindAll(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        return similar switch
        {
            [string only] => only,
            _ when similar.Contains(name) => name,
            _ => throw new SchemaException($"There is no member {Display.Quote(name)}. The members are {Display.List(names)}."),
        };
    }

    private static SchemaException Unsupported(string name, Type type) => new(
        $"Column {Display.Quote(name)} is a {ClrColumns.NameOf(type)}, which no column holds. Mark it [NotAColumn], or pass " +
        $"except: [\"{name}\"]. Columns hold {ClrColumns.Supported}.");
}

using System.Numerics;

namespace SparkMl;

/// <summary>Copies one value per row into a column. The array is of the values' own type, or holds them boxed.</summary>
internal delegate (Field Field, Column Values) ClrConverter(string name, Array values);

/// <summary>Knows which column each .NET type becomes.</summary>
internal static class ClrColumns
{
    public const string Supported = "numbers, booleans, text, enums, dates, times, and arrays or lists of numbers or of text";

    public static (Field Field, Column Values) FromArray(string name, Array values)
    {
        Type element = values.GetType().GetElementType()!;
        ClrConverter? convert = values.Rank switch
        {
            1 => ConverterOf(element),
            2 => Table().FirstOrDefault(entry => entry.Type == element)?.Grid,
            _ => null,
        };
        return convert?.Invoke(name, values) ?? throw new SchemaException(
            $"Column {Display.Quote(name)} is a {NameOf(values.GetType())}, which no column holds. Use {Supported}.");
    }

    /// <summary>Null if no column holds the type.</summary>
    public static ClrConverter? ConverterOf(Type type)
    {
        type = WithoutNull(type);
        if (Table().FirstOrDefault(entry => entry.Type == type) is { } single)
        {
            return single.Single;
        }

        // Such as enums, char, Guid and TimeSpan.
        return type.IsAssignableTo(typeof(IFormattable)) ? ClrScalars.Texts : EntryOfElement(type)?.Sequence;
    }

    /// <summary>The field that values of a type become, with a vector's length left open. Null if no column holds the type.</summary>
    public static Field? FieldOf(Type type, string name)
    {
        Field? field = ConverterOf(type)?.Invoke(name, Array.Empty<object>()).Field;
        return field is { Kind: ColumnKind.Vector } ? Field.Of(name, field.Type) : field;
    }

    /// <summary>What a sequence holds, or null if it is none that a column knows.</summary>
    public static Type? ElementOf(Type sequence) => EntryOfElement(sequence)?.Type;

    public static Type WithoutNull(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    /// <summary>The same as <see cref="NameOf" />, but with a nullable type as in <c>Double?</c>.</summary>
    public static string WrittenName(Type type) => Nullable.GetUnderlyingType(type) is { } bare ? $"{NameOf(bare)}?" : NameOf(type);

    /// <summary>A type's name with its arguments, as in <c>List&lt;Order&gt;</c>.</summary>
    public static string NameOf(Type type) => type.IsGenericType
        ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(NameOf))}>"
        : type.Name;

    // An array goes by its element, since the runtime lets an array of uint pass for a sequence of int.
    private static Entry? EntryOfElement(Type sequence)
    {
        Type? element = sequence.IsSZArray ? WithoutNull(sequence.GetElementType()!) : null;
        return Table().FirstOrDefault(entry => sequence.IsArray ? entry.Type == element : entry.IsElementOf(sequence));
    }

    // Entries are made only as far as a search goes, so the common types come first.
    private static IEnumerable<Entry> Table()
    {
        yield return Number<double>(ClrScalars.Numbers<double>);
        yield return Number<float>(ClrScalars.Floats);
        yield return Integer<int>();
        yield return new Entry(typeof(string), ClrScalars.Texts) { Sequence = ClrScalars.Tokens, Containers = ContainersOf<string>() };
        yield return new Entry(typeof(bool), ClrScalars.Booleans);
        yield return Integer<byte>();
        yield return Integer<long>();
        yield return Number<decimal>(ClrScalars.Numbers<decimal>);
        yield return new Entry(typeof(DateTime), ClrTimes.DateTimes);
        yield return new Entry(typeof(DateTimeOffset), ClrTimes.DateTimeOffsets);
        yield return new Entry(typeof(DateOnly), ClrTimes.Dates);
        yield return new Entry(typeof(TimeOnly), ClrTimes.Times);
        yield return Number<Half>(ClrScalars.Halves);
        yield return Integer<short>();
        yield return Integer<sbyte>();
        yield return Integer<ushort>();
        yield return Integer<uint>();
        yield return Integer<ulong>();
        yield return new Entry(typeof(nint), ClrScalars.WideIntegers);
        yield return new Entry(typeof(nuint), ClrScalars.WideIntegers);
        yield return new Entry(typeof(Int128), ClrScalars.WideIntegers);
        yield return new Entry(typeof(UInt128), ClrScalars.WideIntegers);
        yield return new Entry(typeof(BigInteger), ClrScalars.WideIntegers);
        yield return new Entry(typeof(SparseVector), ClrVectors.Sparse);
    }

    private static Entry Integer<T>()
        where T : struct, IBinaryInteger<T> => Number<T>(ClrScalars.Integers<T>);

    private static Entry Number<T>(ClrConverter single)
        where T : struct, INumberBase<T> => new(typeof(T), single)
        {
            Sequence = ClrVectors.Dense<T>,
            Grid = ClrVectors.Grid<T>,
            Containers = [.. ContainersOf<T>(), typeof(IEnumerable<T?>)],
        };

    private static Type[] ContainersOf<T>() => [typeof(IEnumerable<T>), typeof(ReadOnlyMemory<T>), typeof(Memory<T>)];

    /// <summary>How to convert a type's single values, its sequences, and its two-dimensional arrays.</summary>
    private sealed record Entry(Type Type, ClrConverter Single)
    {
        public ClrConverter? Sequence { get; init; }

        public ClrConverter? Grid { get; init; }

        public Type[] Containers { get; init; } = [];

        public bool IsElementOf(Type container) => Array.Exists(Containers, container.IsAssignableTo);
    }
}

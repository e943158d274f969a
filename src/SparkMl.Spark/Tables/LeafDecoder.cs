using System.Globalization;
using System.Numerics;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace SparkMl.Spark;

/// <summary>Reads one column chunk of any plain type as numbers or as text.</summary>
internal sealed class LeafDecoder(ParquetRowGroupReader group, DataField field, int count, bool asText, CancellationToken cancellation)
{
    private const int MostSharedTexts = 4096;

    private static readonly Type[] NumberTypes =
    [
        typeof(double), typeof(float), typeof(int), typeof(long), typeof(short), typeof(sbyte), typeof(byte), typeof(ushort), typeof(uint),
        typeof(ulong), typeof(bool), typeof(decimal), typeof(BigDecimal),
    ];

    private static readonly Type[] TextTypes =
    [
        typeof(ReadOnlyMemory<char>), typeof(ReadOnlyMemory<byte>), typeof(DateTime), typeof(DateOnly), typeof(TimeOnly), typeof(TimeSpan),
        typeof(Guid),
    ];

    private readonly int[] _definitions = new int[field.MaxDefinitionLevel > 0 ? count : 0];
    private readonly int[] _repetitions = new int[field.MaxRepetitionLevel > 0 ? count : 0];

    public static bool HoldsNumbers(DataField field) => NumberTypes.Contains(field.ClrType);

    public static bool CanRead(DataField field) => HoldsNumbers(field) || TextTypes.Contains(field.ClrType);

    public Leaf Decode() => field.ClrType switch
    {
        var type when type == typeof(double) => Plain<double>(),
        var type when type == typeof(int) => Plain<int>(),
        var type when type == typeof(sbyte) => Plain<sbyte>(),
        var type when type == typeof(ReadOnlyMemory<char>) => Strings(),
        var type when type == typeof(bool) => asText ? Texts<bool>(flag => flag ? "true" : "false") : Numbers<bool>(flag => flag ? 1 : 0),
        var type => DecodeRare(type),
    };

    // A method of its own, so that the code for these types is compiled only if they occur.
    private Leaf DecodeRare(Type type) =>
        type == typeof(long) ? Plain<long>()
        : type == typeof(float) ? Plain<float>()
        : type == typeof(short) ? Plain<short>()
        : type == typeof(byte) ? Plain<byte>()
        : type == typeof(ushort) ? Plain<ushort>()
        : type == typeof(uint) ? Plain<uint>()
        : type == typeof(ulong) ? Plain<ulong>()
        : type == typeof(decimal) ? Decimals<decimal>(value => value.ToString(CultureInfo.InvariantCulture))
        : type == typeof(BigDecimal) ? Decimals<BigDecimal>(value => FormattableString.Invariant($"{value.UnscaledValue}E{-value.Scale}"))
        : type == typeof(ReadOnlyMemory<byte>) ? Texts<ReadOnlyMemory<byte>>(bytes => Convert.ToBase64String(bytes.Span))
        : type == typeof(DateTime) ? Formatted<DateTime>("yyyy-MM-dd HH:mm:ss.FFFFFFF")
        : type == typeof(DateOnly) ? Formatted<DateOnly>("yyyy-MM-dd")
        : type == typeof(TimeOnly) ? Formatted<TimeOnly>("HH:mm:ss.FFFFFFF")
        : type == typeof(TimeSpan) ? Formatted<TimeSpan>("c")
        : Formatted<Guid>("D");

    private Leaf Plain<T>()
        where T : struct, INumberBase<T> =>
        asText
            ? Texts<T>(value => T.IsNaN(value) ? null : value.ToString(null, CultureInfo.InvariantCulture))
            : Numbers<T>(double.CreateTruncating);

    // Through its digits, a decimal becomes the double that the same cell of a CSV file does.
    private Leaf Decimals<T>(Func<T, string> spell)
        where T : struct
    {
        double ToNumber(T value) => double.Parse(spell(value), CultureInfo.InvariantCulture);
        return asText ? Texts<T>(value => Display.Number(ToNumber(value))) : Numbers<T>(ToNumber);
    }

    private Leaf Formatted<T>(string format)
        where T : struct, IFormattable => Texts<T>(value => value.ToString(format, CultureInfo.InvariantCulture));

    private Leaf Strings()
    {
        HashSet<string>.AlternateLookup<ReadOnlySpan<char>> known = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        return Texts<ReadOnlyMemory<char>>(text =>
        {
            if (known.Set.Count < MostSharedTexts)
            {
                known.Add(text.Span);
            }

            return known.TryGetValue(text.Span, out string? shared) ? shared : text.ToString();
        });
    }

    private Leaf Numbers<T>(Func<T, double> convert)
        where T : struct => new(Spread(convert, double.NaN), [], _repetitions, FindElements());

    private Leaf Texts<T>(Func<T, string?> convert)
        where T : struct => new([], Spread(convert, null), _repetitions, FindElements());

    private TValue[] Spread<T, TValue>(Func<T, TValue> convert, TValue missing)
        where T : struct
    {
        var present = new T[count];
        var values = new TValue[count];
        int whole = field.MaxDefinitionLevel;
        if (count > 0)
        {
            group.ReadRawAsync<T>(field, present, Levels(_definitions), Levels(_repetitions), cancellation)
                .AsTask()
                .GetAwaiter()
                .GetResult();
        }

        for (int entry = 0, next = 0; entry < values.Length; entry++)
        {
            if (whole == 0 || _definitions[entry] == whole)
            {
                values[entry] = convert(present[next]);
                next++;
            }
            else
            {
                values[entry] = missing;
            }
        }

        return values;
    }

    private static Memory<int>? Levels(int[] levels) => levels.Length > 0 ? levels : (Memory<int>?)null;

    private bool[] FindElements()
    {
        int least = field.MaxDefinitionLevel - (field.SchemaElement?.RepetitionType == Parquet.Meta.FieldRepetitionType.OPTIONAL ? 1 : 0);
        return _repetitions.Length == 0 ? [] : Array.ConvertAll(_definitions, level => level >= least);
    }
}

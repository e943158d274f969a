using System.Data.Common;
using System.Globalization;
using System.Numerics;

namespace SparkMl.IO;

/// <summary>Takes values of one .NET type from a reader.</summary>
/// <param name="type">What a column of them usually is.</param>
internal abstract class DbGetter(ColumnType type)
{
    public ColumnType Type => type;

    public abstract bool Suits(DbValues values);

    /// <summary>Copies a cell without boxing it.</summary>
    public abstract void Copy(DbDataReader reader, int ordinal, DbValues values);

    public abstract void Add(object value, DbValues values);
}

/// <summary>Knows the getter for each .NET type.</summary>
internal static class DbGetters
{
    private static readonly Dictionary<Type, DbGetter> ByType = MakeTable();

    // Such as enums, Guid and IPAddress.
    private static readonly DbGetter Formattables = new Getter<IFormattable, DbScalars>(
        ColumnType.Text,
        (reader, ordinal) => (IFormattable)reader.GetValue(ordinal),
        (values, value) => values.AddText(value.ToString(null, CultureInfo.InvariantCulture)));

    /// <summary>Null if no column holds the type.</summary>
    /// <param name="type">What the provider gives.</param>
    /// <param name="typeName">What the database calls it.</param>
    public static DbGetter? Find(Type type, string typeName)
    {
        type = type == typeof(Array) ? PostgresArray(typeName) : Nullable.GetUnderlyingType(type) ?? type;
        return ByType.GetValueOrDefault(type) ?? (type.IsAssignableTo(typeof(IFormattable)) ? Formattables : null);
    }

    // Npgsql refuses an array with a null in it, unless it is asked for items that can be null.
    private static Type PostgresArray(string typeName) => typeName switch
    {
        "double precision[]" => typeof(double?[]),
        "real[]" => typeof(float?[]),
        "bigint[]" => typeof(long?[]),
        "integer[]" => typeof(int?[]),
        "smallint[]" => typeof(short?[]),
        _ when typeName.StartsWith("numeric", StringComparison.Ordinal) => typeof(decimal?[]),
        _ => typeof(Array),
    };

    private static Dictionary<Type, DbGetter> MakeTable()
    {
        Dictionary<Type, DbGetter> table = [];
        void Add<T, TValues>(ColumnType type, Func<DbDataReader, int, T> get, Action<TValues, T> add)
            where TValues : DbValues => table[typeof(T)] = new Getter<T, TValues>(type, get, add);
        void AddScalar<T>(ColumnType type, Func<DbDataReader, int, T> get, Action<DbScalars, T> add) => Add(type, get, add);
        void AddInteger<T>(Func<DbDataReader, int, T> get)
            where T : struct, IBinaryInteger<T> => AddScalar(ColumnType.Integer, get, (values, value) => values.AddInteger(value));

        AddScalar(ColumnType.Number, (reader, i) => reader.GetDouble(i), (values, value) => values.AddDouble(value));
        AddScalar(ColumnType.Float, (reader, i) => reader.GetFloat(i), (values, value) => values.AddFloat(value));
        AddScalar(ColumnType.Float, Get<Half>, (values, value) => values.AddFloat((float)value));
        AddScalar(ColumnType.Number, (reader, i) => reader.GetDecimal(i), (values, value) => values.AddDecimal(value));
        AddScalar(ColumnType.Boolean, (reader, i) => reader.GetBoolean(i), (values, value) => values.AddBoolean(value));
        AddScalar(ColumnType.Text, (reader, i) => reader.GetString(i), (values, value) => values.AddText(value));
        AddScalar(ColumnType.Text, (reader, i) => reader.GetGuid(i), (values, value) => values.AddText(value.ToString()));
        AddScalar(ColumnType.Text, Get<byte[]>, (values, value) => values.AddText(Convert.ToBase64String(value)));
        AddInteger((reader, i) => reader.GetInt64(i));
        AddInteger((reader, i) => reader.GetInt32(i));
        AddInteger((reader, i) => reader.GetInt16(i));
        AddInteger((reader, i) => reader.GetByte(i));
        AddInteger(Get<sbyte>);
        AddInteger(Get<ushort>);
        AddInteger(Get<uint>);
        AddInteger(Get<ulong>);
        AddInteger(Get<Int128>);
        AddInteger(Get<UInt128>);
        AddInteger(Get<BigInteger>);

        var instants = new TimestampType(TimeUnit.Microseconds, isUtc: true);
        Add<DateTime, DbMoments>(ColumnType.Timestamp, (reader, i) => reader.GetDateTime(i), (values, value) => values.Add(value));
        Add<DateTimeOffset, DbMoments>(instants, Get<DateTimeOffset>, (values, value) => values.Add(value.UtcDateTime));
        Add<DateOnly, DbMoments>(ColumnType.Date, Get<DateOnly>, (values, value) => values.Add(value));
        Add<TimeOnly, DbSpans>(ColumnType.Time, Get<TimeOnly>, (values, value) => values.Add(value));
        Add<TimeSpan, DbSpans>(ColumnType.Time, Get<TimeSpan>, (values, value) => values.Add(value));
        Add<string?[], DbTokens>(ColumnType.Tokens, Get<string?[]>, (values, value) => values.Add(value));
        Add<List<string?>, DbTokens>(ColumnType.Tokens, Get<List<string?>>, (values, value) => values.Add(value));

        AddVectors<double>(table, ColumnType.Vector);
        AddVectors<float>(table, ColumnType.FloatVector);
        AddVectors<decimal>(table, ColumnType.Vector);
        AddVectors<long>(table, ColumnType.Vector);
        AddVectors<int>(table, ColumnType.Vector);
        AddVectors<short>(table, ColumnType.Vector);
        return table;
    }

    private static void AddVectors<T>(Dictionary<Type, DbGetter> table, VectorType type)
        where T : struct, INumberBase<T>
    {
        void Add<TList>()
            where TList : class =>
            table[typeof(TList)] = new Getter<TList, DbVectors>(type, Get<TList>, (values, list) => values.Add<T>(list));

        Add<T[]>();
        Add<T?[]>();
        Add<List<T>>();
        Add<List<T?>>();
    }

    private static T Get<T>(DbDataReader reader, int ordinal) => reader.GetFieldValue<T>(ordinal);

    private sealed class Getter<T, TValues>(ColumnType type, Func<DbDataReader, int, T> get, Action<TValues, T> add) : DbGetter(type)
        where TValues : DbValues
    {
        public override bool Suits(DbValues values) => values is TValues;

        public override void Copy(DbDataReader reader, int ordinal, DbValues values) => add((TValues)values, get(reader, ordinal));

        public override void Add(object value, DbValues values) => add((TValues)values, (T)value);
    }
}

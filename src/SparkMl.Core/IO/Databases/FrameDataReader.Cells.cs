using System.Numerics;

namespace SparkMl.IO;

internal sealed partial class FrameDataReader
{
    private Partition Rows => _rows is not null && _row >= 0
        ? _rows
        : throw new InvalidOperationException("The reader stands on no row. Call Read first, and stop when it gives false.");

    // A vector with some values left is worth more than a null.
    public override bool IsDBNull(int ordinal) =>
        _schema[ordinal].Type is VectorType ? IsAllMissing(Rows.Numbers(ordinal)) : Rows.Values(ordinal).IsMissing(_row);

    public override object GetValue(int ordinal) => IsDBNull(ordinal) ? DBNull.Value : _schema[ordinal].Type switch
    {
        NumberType { IsFloat: true } => (object)GetFloat(ordinal),
        NumberType => GetDouble(ordinal),
        IntegerType => GetInt64(ordinal),
        BooleanType => GetBoolean(ordinal),
        DateType => DateOnly.FromDateTime(GetDateTime(ordinal)),
        TimeType => GetTime(ordinal),
        TimestampType => GetDateTime(ordinal),
        VectorType { Element.IsFloat: true } => GetVector<float>(ordinal),
        VectorType => GetVector<double>(ordinal),
        TokensType => ((TokenColumn)Present(ordinal))[_row]!.ToArray(),
        _ => GetString(ordinal),
    };

    public override int GetValues(object[] values)
    {
        int count = Math.Min(values.Length, FieldCount);
        for (int ordinal = 0; ordinal < count; ordinal++)
        {
            values[ordinal] = GetValue(ordinal);
        }

        return count;
    }

    // The compiler keeps only the branch of a value type, and drops its box.
    public override T GetFieldValue<T>(int ordinal) =>
        typeof(T) == typeof(double) ? (T)(object)GetDouble(ordinal)
        : typeof(T) == typeof(float) ? (T)(object)GetFloat(ordinal)
        : typeof(T) == typeof(decimal) ? (T)(object)GetDecimal(ordinal)
        : typeof(T) == typeof(long) ? (T)(object)GetInt64(ordinal)
        : typeof(T) == typeof(int) ? (T)(object)GetInt32(ordinal)
        : typeof(T) == typeof(bool) ? (T)(object)GetBoolean(ordinal)
        : typeof(T) == typeof(string) ? (T)(object)GetString(ordinal)
        : typeof(T) == typeof(DateTime) ? (T)(object)GetDateTime(ordinal)
        : typeof(T) == typeof(DateTimeOffset) ? (T)(object)new DateTimeOffset(GetDateTime(ordinal).Ticks, TimeSpan.Zero)
        : typeof(T) == typeof(DateOnly) ? (T)(object)DateOnly.FromDateTime(GetDateTime(ordinal))
        : typeof(T) == typeof(TimeOnly) ? (T)(object)GetTime(ordinal)
        : typeof(T) == typeof(TimeSpan) ? (T)(object)GetTime(ordinal).ToTimeSpan()
        : typeof(T) == typeof(Guid) ? (T)(object)GetGuid(ordinal)
        : GetValue(ordinal) is T value ? value
        : throw Refusal(ordinal, ClrColumns.NameOf(typeof(T)));

    public override double GetDouble(int ordinal) => Present(ordinal) switch
    {
        _ when !_schema[ordinal].Type.IsQuantity => throw Refusal(ordinal, "number"),
        WholeColumn wholes => wholes.Values[_row],
        Column numbers => ((NumericColumn)numbers)[_row],
    };

    public override float GetFloat(int ordinal) => (float)GetDouble(ordinal);

    public override decimal GetDecimal(int ordinal) =>
        _schema[ordinal].Type is IntegerType ? GetInt64(ordinal) : (decimal)GetDouble(ordinal);

    public override long GetInt64(int ordinal) => GetWhole<long>(ordinal);

    public override int GetInt32(int ordinal) => GetWhole<int>(ordinal);

    public override short GetInt16(int ordinal) => GetWhole<short>(ordinal);

    public override byte GetByte(int ordinal) => GetWhole<byte>(ordinal);

    public override bool GetBoolean(int ordinal) => GetDouble(ordinal) switch
    {
        0 => false,
        1 => true,
        _ => throw Refusal(ordinal, "boolean"),
    };

    public override string GetString(int ordinal) => Present(ordinal) is TextColumn texts ? texts[_row]! : Spell(ordinal);

    public override char GetChar(int ordinal) => GetString(ordinal) is [char only] ? only : throw Refusal(ordinal, "single character");

    public override Guid GetGuid(int ordinal) => Guid.TryParse(GetString(ordinal), out Guid guid) ? guid : throw Refusal(ordinal, "Guid");

    public override DateTime GetDateTime(int ordinal)
    {
        TemporalType type = _schema[ordinal].Type is TemporalType { HasDate: true } found ? found : throw Refusal(ordinal, "date");
        DateTime clock = MomentAt(ordinal, type).ToDateTime() ?? throw Refusal(ordinal, "date in the years 1 to 9999");
        return type is TimestampType { IsUtc: true } ? DateTime.SpecifyKind(clock, DateTimeKind.Utc) : clock;
    }

    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) =>
        throw Refusal(ordinal, "array of bytes");

    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length)
    {
        string text = GetString(ordinal);
        if (buffer is null)
        {
            return text.Length;
        }

        int start = (int)Math.Min(dataOffset, text.Length);
        int count = Math.Min(length, text.Length - start);
        text.CopyTo(start, buffer, bufferOffset, count);
        return count;
    }

    private TimeOnly GetTime(int ordinal) => _schema[ordinal].Type is TemporalType { HasTime: true } type
        ? new TimeOnly(MomentAt(ordinal, type).Nanosecond / TimeSpan.NanosecondsPerTick)
        : throw Refusal(ordinal, "time of day");

    private Moment MomentAt(int ordinal, TemporalType type) => type.ToMoment(((WholeColumn)Present(ordinal)).Values[_row]);

    private T GetWhole<T>(int ordinal)
        where T : IBinaryInteger<T>
    {
        double number = GetDouble(ordinal);
        Int128 whole = Rows.Values(ordinal) is WholeColumn wholes ? wholes.Values[_row] : Int128.CreateSaturating(number);
        var narrow = T.CreateTruncating(whole);
        return double.IsInteger(number) && Int128.CreateTruncating(narrow) == whole ? narrow : throw Refusal(ordinal, typeof(T).Name);
    }

    private T[] GetVector<T>(int ordinal)
        where T : unmanaged, INumberBase<T>
    {
        var vector = new T[_schema[ordinal].Width];
        Rows.Numbers(ordinal).Read(_row, vector.AsSpan());
        return vector;
    }

    private bool IsAllMissing(NumericColumn vectors)
    {
        int position = 0;
        while (position < vectors.Width && double.IsNaN(vectors[_row, position]))
        {
            position++;
        }

        return position == vectors.Width;
    }

    /// <summary>A column in the storage of its type, if the row has a value in it.</summary>
    private Column Present(int ordinal) => IsDBNull(ordinal) ? throw Refusal(ordinal, "value") : Rows.Values(ordinal);

    private string Spell(int ordinal) => Rows.Slice(_row, 1).AsWritten(ordinal)[0]!;

    private InvalidCastException Refusal(int ordinal, string wanted)
    {
        string problem = IsDBNull(ordinal)
            ? "is missing. Ask IsDBNull first."
            : $"holds {Display.Quote(Spell(ordinal))}, which is no {wanted}.";
        return new InvalidCastException(Rows.BadRow(_row, $"column {Display.Quote(GetName(ordinal))} {problem}").Message);
    }
}

namespace SparkMl.Expressions;

/// <summary>A type that <c>CAST</c> can name. A narrow one limits the value, which is then held in 64 bits like any other.</summary>
internal sealed record CastTarget(string Name, SqlType Type, int Bits = 64)
{
    public static CastTarget Int32 { get; } = new("int", SqlType.Integer, 32);

    /// <exception cref="ParameterException">The name is unknown.</exception>
    public static CastTarget Find(string name, Place? place) => name.ToLowerInvariant() switch
    {
        "boolean" => new("boolean", SqlType.Boolean),
        "tinyint" or "byte" => new("tinyint", SqlType.Integer, 8),
        "smallint" or "short" => new("smallint", SqlType.Integer, 16),
        "int" or "integer" => Int32,
        "bigint" or "long" => new("bigint", SqlType.Integer),
        "float" or "real" => new("float", SqlType.Number, 32),
        "double" => new("double", SqlType.Number),
        "string" => new("string", SqlType.Text),
        "date" => new("date", SqlType.Date),
        "timestamp" or "timestamp_ntz" or "timestamp_ltz" => new("timestamp", SqlType.Timestamp),
        _ => throw new ParameterException(
            $"There is no cast to {Display.Quote(name)}. The types are boolean, tinyint, smallint, int, bigint, float, double, " +
            $"string, date and timestamp.{place?.Describe()}"),
    };

    public Term Apply(CallSite site) => Narrow(site, Casts.Convert(site, site[0], Type), site[0].Type);

    /// <summary>As <see cref="Apply" />, but an integer is missing if it would overflow, or if its text has decimals.</summary>
    public Term Try(CallSite site)
    {
        if (Type != SqlType.Integer)
        {
            return Apply(site);
        }

        Term readable = site[0].Type switch
        {
            SqlType.Text => site.Map(SqlType.Text, site[0], text => text.Text.Contains('.') ? Value.Missing : text),
            SqlType.Number => site.Map(SqlType.Number, site[0], number => Math.Abs(number.Number) > long.MaxValue ? Value.Missing : number),
            _ => site[0],
        };
        return site.Map(Type, Casts.Convert(site, readable, Type), IfItFits);
    }

    /// <summary>Limits a term that was converted from some type, which decides what an overflow gives.</summary>
    public Term Narrow(CallSite site, Term wide, SqlType from) => Bits == 64 ? wide : site.Map(Type, wide, (Type, from) switch
    {
        (SqlType.Number, _) => number => (double)(float)number.Number,
        (_, SqlType.Number) => whole => Wrap(int.CreateSaturating(whole.Whole)),
        (_, SqlType.Text or SqlType.Timestamp) => IfItFits,
        _ => whole => Wrap(whole.Whole),
    });

    private Value IfItFits(Value whole) => Wrap(whole.Whole) == whole.Whole ? whole : Value.Missing;

    private long Wrap(long whole) => (whole << (64 - Bits)) >> (64 - Bits);
}

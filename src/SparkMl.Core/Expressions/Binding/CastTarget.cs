namespace SparkMl.Expressions;

/// <summary>A type that <c>CAST</c> can name. A narrow one limits the value, which is then held in 64 bits like any other.</summary>
internal sealed record CastTarget(string Name, SqlType Type, int Bits = 64)
{
    /// <exception cref="ParameterException">The name is unknown.</exception>
    public static CastTarget Find(string name, Place? place) => name.ToLowerInvariant() switch
    {
        "boolean" => new("boolean", SqlType.Boolean),
        "tinyint" or "byte" => new("tinyint", SqlType.Integer, 8),
        "smallint" or "short" => new("smallint", SqlType.Integer, 16),
        "int" or "integer" => new("int", SqlType.Integer, 32),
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

    public Term Apply(CallSite site)
    {
        Term wide = Casts.Convert(site, site[0], Type);
        if (Bits == 64)
        {
            return wide;
        }

        return site.Map(Type, wide, (Type, site[0].Type) switch
        {
            (SqlType.Number, _) => number => (double)(float)number.Number,
            (_, SqlType.Number) => whole => Wrap(int.CreateSaturating(whole.Whole)),
            (_, SqlType.Text or SqlType.Timestamp) => whole => Wrap(whole.Whole) == whole.Whole ? whole : Value.Missing,
            _ => whole => Wrap(whole.Whole),
        });
    }

    private long Wrap(long whole) => (whole << (64 - Bits)) >> (64 - Bits);
}

namespace SparkMl;

/// <summary>The parts of an <see cref="Expr" />, under Spark's names. <see cref="Call" /> reaches all other functions.</summary>
public static class Functions
{
    /// <summary>The value of a column.</summary>
    public static Expr Col(string name) => Expr.Column(name ?? throw new ArgumentNullException(nameof(name)));

    /// <summary>A constant text, or for null a missing value of any type.</summary>
    public static Expr Lit(string? text) => Expr.Literal(text);

    /// <summary>A constant number, boolean, date or time. They also convert by themselves.</summary>
    public static Expr Lit(Expr constant) => constant;

    /// <summary>A function by its name in Spark SQL.</summary>
    /// <exception cref="ParameterException">It is unknown, or takes another number of arguments.</exception>
    public static Expr Call(string function, params Expr[] arguments) => Expr.Call(function.ToLowerInvariant(), [.. arguments]);

    /// <summary>Starts a list of cases, which goes on with <see cref="Expr.When(Expr, Expr)" />.</summary>
    public static Expr When(Expr condition, Expr value) => Call("case", condition, value);

    /// <inheritdoc cref="When(Expr, Expr)" />
    public static Expr When(Expr condition, string text) => When(condition, Lit(text));

    /// <summary>The first value that is not missing.</summary>
    public static Expr Coalesce(params Expr[] values) => Call("coalesce", values);

    /// <summary>The value, or missing if it equals a marker.</summary>
    public static Expr NullIf(Expr value, Expr marker) => Call("nullif", value, marker);

    /// <summary>The least of the values that are not missing.</summary>
    public static Expr Least(params Expr[] values) => Call("least", values);

    /// <summary>The greatest of the values that are not missing.</summary>
    public static Expr Greatest(params Expr[] values) => Call("greatest", values);

    /// <summary>The magnitude.</summary>
    public static Expr Abs(Expr number) => Call("abs", number);

    /// <summary>The square root; missing below 0.</summary>
    public static Expr Sqrt(Expr number) => Call("sqrt", number);

    /// <summary>e to a power.</summary>
    public static Expr Exp(Expr number) => Call("exp", number);

    /// <summary>e to a power, less 1.</summary>
    public static Expr Expm1(Expr number) => Call("expm1", number);

    /// <summary>The natural logarithm; missing at 0 and below.</summary>
    public static Expr Log(Expr number) => Call("log", number);

    /// <summary>The logarithm to the base 10; missing at 0 and below.</summary>
    public static Expr Log10(Expr number) => Call("log10", number);

    /// <summary>The natural logarithm of 1 more than the number; missing at -1 and below.</summary>
    public static Expr Log1p(Expr number) => Call("log1p", number);

    /// <summary>The sine of an angle in radians.</summary>
    public static Expr Sin(Expr number) => Call("sin", number);

    /// <summary>The cosine of an angle in radians.</summary>
    public static Expr Cos(Expr number) => Call("cos", number);

    /// <summary>The greatest integer that is not above the number.</summary>
    public static Expr Floor(Expr number) => Call("floor", number);

    /// <summary>The least integer that is not below the number.</summary>
    public static Expr Ceil(Expr number) => Call("ceil", number);

    /// <summary>A number to a power.</summary>
    public static Expr Pow(Expr number, Expr exponent) => Call("pow", number, exponent);

    /// <summary>The number to some decimals, with halves rounded away from 0.</summary>
    public static Expr Round(Expr number, int decimals = 0) => Call("round", number, decimals);

    /// <summary>The number of characters.</summary>
    public static Expr Length(Expr text) => Call("length", text);

    /// <summary>The text in lower case.</summary>
    public static Expr Lower(Expr text) => Call("lower", text);

    /// <summary>The text in upper case.</summary>
    public static Expr Upper(Expr text) => Call("upper", text);

    /// <summary>The text without spaces at its ends.</summary>
    public static Expr Trim(Expr text) => Call("trim", text);

    /// <summary>Some characters, counted from 1, or from the end if the start is negative.</summary>
    public static Expr Substring(Expr text, Expr start, Expr length) => Call("substring", text, start, length);

    /// <summary>Texts one after the other; missing if any is.</summary>
    public static Expr Concat(params Expr[] texts) => Call("concat", texts);

    /// <summary>Whether a text holds another.</summary>
    public static Expr Contains(Expr text, string part) => Call("contains", text, Lit(part));

    /// <summary>Whether a text starts with another.</summary>
    public static Expr StartsWith(Expr text, string part) => Call("startswith", text, Lit(part));

    /// <summary>Whether a text ends with another.</summary>
    public static Expr EndsWith(Expr text, string part) => Call("endswith", text, Lit(part));

    /// <summary>The text with every occurrence of a part replaced.</summary>
    public static Expr Replace(Expr text, string part, string replacement) => Call("replace", text, Lit(part), Lit(replacement));

    /// <summary>A group of the first match of a regular expression; empty if nothing matches.</summary>
    public static Expr RegexpExtract(Expr text, string pattern, int group = 1) => Call("regexp_extract", text, Lit(pattern), group);

    /// <summary>The year.</summary>
    public static Expr Year(Expr date) => Call("year", date);

    /// <summary>The month, from 1.</summary>
    public static Expr Month(Expr date) => Call("month", date);

    /// <summary>The day of the month, from 1.</summary>
    public static Expr DayOfMonth(Expr date) => Call("dayofmonth", date);

    /// <summary>The day of the week, from 0 for Monday.</summary>
    public static Expr Weekday(Expr date) => Call("weekday", date);

    /// <summary>The hour, from 0 to 23.</summary>
    public static Expr Hour(Expr time) => Call("hour", time);

    /// <summary>The days from one date to another.</summary>
    public static Expr DateDiff(Expr end, Expr start) => Call("datediff", end, start);

    /// <summary>The date some days later.</summary>
    public static Expr DateAdd(Expr date, Expr days) => Call("date_add", date, days);

    /// <summary>The date that a text spells in a pattern such as <c>dd.MM.yyyy</c>, or else missing.</summary>
    public static Expr ToDate(Expr text, string pattern) => Call("to_date", text, Lit(pattern));
}

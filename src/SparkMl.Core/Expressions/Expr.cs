using SparkMl.Expressions;

namespace SparkMl;

/// <summary>A formula over the columns of a row, such as <c>price / area</c>. Immutable.</summary>
/// <remarks>
/// Make one from Spark SQL with <see cref="Parse" />, or from <see cref="Functions" /> and operators. It means what it does in Spark
/// with ANSI mode off, except that NaN is missing.
/// </remarks>
public sealed partial class Expr
{
    /// <summary>The most levels of operators and functions.</summary>
    public const int MaxDepth = 256;

    /// <summary>The most columns, constants, operators and functions in all.</summary>
    public const int MaxTerms = 10_000;

    /// <summary>The most characters of its text.</summary>
    public const int MaxLength = 1_000_000;

    private readonly int _depth;
    private readonly int _terms;

    private Expr(ExprKind kind, string name, object? constant, Expr[] arguments, Place? place)
    {
        Kind = kind;
        Name = name;
        Constant = constant;
        Arguments = arguments;
        Place = place;
        foreach (Expr argument in arguments)
        {
            ArgumentNullException.ThrowIfNull(argument);
            _depth = Math.Max(_depth, argument._depth);
            _terms = Math.Min(_terms + argument._terms, MaxTerms);
        }

        _depth++;
        _terms++;
        if (_depth > MaxDepth)
        {
            throw TooDeep(place);
        }

        if (_terms > MaxTerms)
        {
            throw new ParameterException($"An expression may have at most {Display.Count(MaxTerms)} terms.{place?.Describe()}");
        }
    }

    /// <summary>The names of the columns that it reads, each once, in the order in which they first occur.</summary>
    public IReadOnlyList<string> Columns => [.. ColumnNames().Distinct()];

    internal ExprKind Kind { get; }

    /// <summary>The column's name, the operator or function in lower case, the type of a cast, or how a number was written.</summary>
    internal string Name { get; }

    /// <summary>A literal's <see cref="bool" />, <see cref="long" />, <see cref="double" /> or text, or null.</summary>
    internal object? Constant { get; }

    internal Expr[] Arguments { get; }

    /// <summary>Where it was written, if it was parsed.</summary>
    internal Place? Place { get; }

    /// <summary>Reads an expression of Spark SQL.</summary>
    /// <exception cref="ParameterException">The text is malformed, names an unknown function or exceeds a limit.</exception>
    public static Expr Parse(string text) => Parser.Parse(text);

    /// <summary>Adds a case to a <see cref="Functions.When(Expr, Expr)" />.</summary>
    /// <exception cref="InvalidOperationException">This is no open list of cases.</exception>
    public Expr When(Expr condition, Expr value) => Call("case", [.. OpenCases(), condition, value]);

    /// <inheritdoc cref="When(Expr, Expr)" />
    public Expr When(Expr condition, string text) => When(condition, Literal(text));

    /// <summary>Ends a list of cases with the value for rows that meet no condition. Without it, they are missing.</summary>
    /// <inheritdoc cref="When(Expr, Expr)" path="/exception" />
    public Expr Otherwise(Expr value) => Call("case", [.. OpenCases(), value]);

    /// <inheritdoc cref="Otherwise(Expr)" />
    public Expr Otherwise(string text) => Otherwise(Literal(text));

    /// <summary>The value as a type of SQL, such as <c>bigint</c>, <c>double</c>, <c>string</c> or <c>date</c>.</summary>
    /// <exception cref="ParameterException">The type is unknown.</exception>
    public Expr Cast(string type) => Cast(type, place: null);

    /// <summary>Whether the value is missing.</summary>
    public Expr IsNull() => Call("isnull", [this]);

    /// <summary>Whether there is a value.</summary>
    public Expr IsNotNull() => Call("isnotnull", [this]);

    /// <summary>Whether the value lies between two others, or equals one of them.</summary>
    public Expr Between(Expr least, Expr greatest) => Call("between", [this, least, greatest]);

    /// <summary>Whether the value equals one of some others.</summary>
    public Expr IsIn(params Expr[] values) => Call("in", [this, .. values]);

    /// <inheritdoc cref="IsIn(Expr[])" />
    public Expr IsIn(params string[] texts) => IsIn(Array.ConvertAll(texts, text => Literal(text)));

    /// <summary>Whether the text fits a pattern, in which <c>%</c> stands for any text and <c>_</c> for one character.</summary>
    public Expr Like(string pattern) => Call("like", [this, Literal(pattern)]);

    /// <summary>The same expression with another in the place of each column.</summary>
    /// <param name="replacement">Gives it for a column's name.</param>
    /// <exception cref="ParameterException">The result exceeds a limit.</exception>
    public Expr Substitute(Func<string, Expr> replacement) => Kind == ExprKind.Column
        ? replacement(Name)
        : new Expr(Kind, Name, Constant, Array.ConvertAll(Arguments, argument => argument.Substitute(replacement)), Place);

    /// <summary>The expression in Spark SQL, which <see cref="Parse" /> reads back.</summary>
    public override string ToString() => Printer.Print(this);

    /// <summary>Whether another expression has the same text. The operator <c>==</c> compares values instead.</summary>
    public override bool Equals(object? obj) => obj is Expr other && other.ToString() == ToString();

    /// <inheritdoc />
    public override int GetHashCode() => StringComparer.Ordinal.GetHashCode(ToString());

    internal static Expr Column(string name, Place? place = null) => new(ExprKind.Column, name, null, [], place);

    internal static Expr Literal(object? constant, Place? place = null) => constant is double number && !double.IsFinite(number)
        ? Literal(double.IsNaN(number) ? null : NumberTexts.Spell(number), place).Cast("double", place)
        : new(ExprKind.Literal, "", constant, [], place);

    // To Spark, 1.5 and 1.5D are of different types, and so are 1 and 1L.
    internal static Expr Number(object value, string written, Place place) =>
        value is double number && !double.IsFinite(number) ? Literal(value, place) : new(ExprKind.Literal, written, value, [], place);

    /// <exception cref="ParameterException">The function is unknown, or takes another number of arguments.</exception>
    internal static Expr Call(string name, Expr[] arguments, Place? place = null)
    {
        FunctionTable.Find(name, place).CheckCount(name, arguments.Length, place);
        return new Expr(ExprKind.Call, name, null, arguments, place);
    }

    internal static ParameterException TooDeep(Place? place) =>
        new($"An expression may be at most {MaxDepth} levels deep.{place?.Describe()}");

    internal Expr Cast(string type, Place? place, ExprKind kind = ExprKind.Cast) =>
        new(kind, CastTarget.Find(type, place).Name, null, [this], place);

    /// <summary>An error about this part of an expression.</summary>
    internal SchemaException Mistake(string problem) =>
        new($"{problem}{Place?.Describe() ?? $" That is in {Display.Quote(ToString())}."}");

    private IEnumerable<string> ColumnNames() => Kind == ExprKind.Column ? [Name] : Arguments.SelectMany(part => part.ColumnNames());

    private Expr[] OpenCases() => this is { Kind: ExprKind.Call, Name: "case" } && Arguments.Length % 2 == 0
        ? Arguments
        : throw new InvalidOperationException("When and Otherwise must follow a When.");
}

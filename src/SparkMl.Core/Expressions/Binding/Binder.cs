namespace SparkMl.Expressions;

/// <summary>Checks expressions against a schema, and turns them into a <see cref="Formula" />. Constants are folded.</summary>
/// <param name="input">The table's columns.</param>
/// <param name="writesWholesPlainly">Whether the number 7 becomes the text 7 rather than 7.0.</param>
/// <param name="log">Gets each part's term, and the types that are asked of it.</param>
internal sealed class Binder(Schema input, bool writesWholesPlainly = false, BindingLog? log = null)
{
    private readonly List<Term> _terms = [];
    private readonly List<(Field Field, Term Term)> _inputs = [];
    private readonly Dictionary<string, Term> _columns = [];
    private long _foldedLength;

    /// <summary>The table's columns, and those defined so far.</summary>
    public Schema Known { get; private set; } = input;

    /// <summary>Whether a number has been turned into text without the point of a whole one.</summary>
    public bool HasWrittenWholesPlainly { get; private set; }

    /// <exception cref="SchemaException">A column is unknown, or a type does not fit.</exception>
    public Term Bind(Expr expression)
    {
        Term term = expression.Kind switch
        {
            ExprKind.Column => Column(expression),
            ExprKind.Literal => Literal(expression),
            ExprKind.Cast => CastTarget.Find(expression.Name, expression.Place).Apply(SiteOf(expression)),
            ExprKind.TryCast => CastTarget.Find(expression.Name, expression.Place).Try(SiteOf(expression)),
            _ => FunctionTable.Find(expression.Name, expression.Place).Bind(SiteOf(expression)),
        };
        log?.Terms[expression] = term;
        return term;
    }

    /// <summary>Binds the condition of a filter.</summary>
    public Term BindCondition(Expr expression)
    {
        Term condition = Bind(expression);
        return condition.Type is SqlType.Boolean or SqlType.Null
            ? condition
            : throw expression.Mistake($"A condition must be true or false, but this gives {condition.Type.Contents()}.");
    }

    /// <summary>Lets later expressions read a term as a column.</summary>
    public Field Define(string name, Term term)
    {
        // Computed integers are amounts. Instants stay instants.
        Field field = term.Type == SqlType.Integer ? Field.Number(name).As(ColumnType.Integer) : Field.Of(name, term.Type.ToColumnType());
        if (term.Type == SqlType.Timestamp && term.ReadsInstant)
        {
            field = field.As(new TimestampType(TimeUnit.Microseconds, isUtc: true));
        }

        Known = Known.With(field);
        _columns[name] = term;
        return field;
    }

    /// <summary>Lets expressions read a column without a type, so that the log tells what they ask of it.</summary>
    public Term DefineUnknown(string name)
    {
        Term term = Add(new Term(SqlType.Null, _terms.Count));
        Define(name, term);
        return term;
    }

    /// <summary>How numbers become text.</summary>
    public Func<Value, Value> NumberSpelling()
    {
        HasWrittenWholesPlainly = writesWholesPlainly;
        return writesWholesPlainly ? number => NumberTexts.SpellPlainly(number.Number) : number => NumberTexts.Spell(number.Number);
    }

    public void NoteUse(Term term, SqlType type) => log?.NoteUse(term, type);

    public Formula Build(params IEnumerable<Term> results) => new([.. _terms], [.. _inputs], [.. results]);

    public Term Constant(SqlType type, Value value) => Add(new Term(type, _terms.Count) { Constant = value });

    public Term Apply(SqlType type, Kernel kernel, params Term[] operands)
    {
        if (!Array.TrueForAll(operands, operand => operand.Constant is not null))
        {
            bool readsInstant = Array.Exists(operands, operand => operand.ReadsInstant);
            return Add(new Term(type, _terms.Count) { Kernel = kernel, Operands = operands, ReadsInstant = readsInstant });
        }

        var result = new Register(type, rows: 1);
        Register[] held = [.. operands.Select(operand => new Register(operand.Type, 1) { [0] = operand.Constant!.Value }), result, result];
        kernel(result, held[0], held[1], held[2], rows: 1);

        // Constants stay in memory, so they share one limit.
        _foldedLength += type == SqlType.Text ? result[0].Text?.Length ?? 0 : 0;
        Texts.CheckLength(_foldedLength);
        return Constant(type, result[0]);
    }

    private CallSite SiteOf(Expr call) => new(this, call, Array.ConvertAll(call.Arguments, Bind));

    private Term Add(Term term)
    {
        _terms.Add(term);
        return term;
    }

    private Term Literal(Expr literal) => literal.Constant switch
    {
        // Other dialects name columns so, and the constant would silently take the column's place.
        string text when literal.Place is { } place && place.Source[place.Offset] == '"' && Known.Find(text) is not null =>
            throw literal.Mistake($"Double quotes make text. Write the column {Display.Quote(text)} in `backticks`, or text in 'quotes'."),
        bool flag => Constant(SqlType.Boolean, flag),
        long whole => Constant(SqlType.Integer, whole),
        double number => Constant(SqlType.Number, number),
        string text => Constant(SqlType.Text, text),
        _ => Constant(SqlType.Null, Value.Missing),
    };

    private Term Column(Expr reference)
    {
        Field field = Known.Find(reference.Name) ?? throw Unknown(reference);
        if (_columns.TryGetValue(field.Name, out Term? known))
        {
            return known;
        }

        SqlType type = SqlTypes.Of(field.Type)
            ?? throw reference.Mistake($"Column {Display.Quote(field.Name)} holds {field.Contents}, not single values.");
        Term term = Add(new Term(type, _terms.Count) { ReadsInstant = field.Type is TimestampType { IsUtc: true } });
        _inputs.Add((field, term));
        _columns[field.Name] = term;
        return term;
    }

    private SchemaException Unknown(Expr reference)
    {
        static string Written(string name) => Printer.Name(name) == name ? Display.Quote(name) : Display.Printable(Printer.Name(name));
        string hint = Likeness.Nearest(reference.Name, Known.Names) is { } nearest
            ? $"The nearest name is {Written(nearest)}."
            : "The data has no columns.";
        return reference.Mistake($"There is no column {Display.Quote(reference.Name)}. {hint}");
    }
}

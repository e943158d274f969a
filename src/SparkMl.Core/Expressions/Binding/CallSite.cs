namespace SparkMl.Expressions;

/// <summary>One use of a function: its arguments, the conversions that Spark makes unasked, and the ways to compute a result.</summary>
internal sealed class CallSite(Binder binder, Expr call, Term[] arguments)
{
    public Term[] Arguments => arguments;

    public int Count => arguments.Length;

    private string Title => call.Kind is ExprKind.Cast or ExprKind.TryCast ? "CAST" : Display.Quote(call.Name);

    public Term this[int argument] => arguments[argument];

    public Term Number(int argument) => As(argument, SqlType.Number);

    public Term Integer(int argument) => As(argument, SqlType.Integer);

    /// <summary>A count or a position, which Spark takes in 32 bits.</summary>
    public Term Int32(int argument) => CastTarget.Int32.Narrow(this, Integer(argument), arguments[argument].Type);

    public Term Text(int argument) => As(argument, SqlType.Text);

    public Term Date(int argument) => As(argument, SqlType.Date);

    public Term Timestamp(int argument) => As(argument, SqlType.Timestamp);

    public Term Condition(int argument) => As(argument, SqlType.Boolean);

    /// <summary>An argument as a type, if Spark would convert it by itself.</summary>
    public Term As(int argument, SqlType type)
    {
        Term term = arguments[argument];
        if (Coercion.IsImplicit(term.Type, type))
        {
            return Convert(term, type);
        }

        string hint = term.Type == SqlType.Boolean && type.IsNumeric() ? " Write CAST(... AS INT) for 1 and 0." : "";
        throw Mistake($"{Title} takes {type.Contents()} here, not {term.Type.Contents()}.{hint}");
    }

    /// <summary>Converts a term. A constant text that would thereby become missing is surely a mistake.</summary>
    public Term Convert(Term term, SqlType type)
    {
        Term converted = Casts.Convert(this, term, type);
        if (term is { Type: SqlType.Text, Constant: { IsMissing: false } text } && converted.Constant is { IsMissing: true })
        {
            string hint = type is SqlType.Date or SqlType.Timestamp ? "Write dates as 2024-12-31" : "Quotes make text";
            throw Mistake(
                $"{Title} takes {type.Contents()} here, not the text {Display.Quote(text.Text)}. " +
                $"{hint}, and a column's name may stand in `backticks`.");
        }

        return converted;
    }

    /// <summary>Terms in the one type that holds them all.</summary>
    public Term[] Unify(IReadOnlyList<Term> terms, bool mayBecomeText = true)
    {
        // Text is taken first, since it unites types that have nothing else in common.
        SqlType common = SqlType.Null;
        foreach (SqlType type in terms.Select(term => term.Type).OrderBy(type => type != SqlType.Text))
        {
            common = Coercion.Wider(common, type, mayBecomeText) ?? throw Mismatch(common, type);
        }

        return common == SqlType.Null ? [.. terms] : [.. terms.Select(term => Convert(term, common))];
    }

    /// <summary>An argument that must be the same in every row.</summary>
    public Value Fixed(int argument, SqlType type) =>
        As(argument, type).Constant ?? throw Mistake($"Argument {argument + 1} of {Title} must be a constant.");

    /// <summary>Prepares a pattern or a unit, which must be a constant text.</summary>
    /// <param name="argument">Its position.</param>
    /// <param name="prepare">Throws a <see cref="FormatException" /> that says what is wrong with it.</param>
    public T Pattern<T>(int argument, Func<string, T> prepare)
    {
        string text = Fixed(argument, SqlType.Text).Text ?? throw Mistake($"Argument {argument + 1} of {Title} must not be NULL.");
        try
        {
            return prepare(text);
        }
        catch (FormatException error)
        {
            throw Mistake($"{Title} cannot use {Display.Quote(text)}: {Display.Printable(error.Message)}");
        }
    }

    public Func<Value, Value> NumberSpelling() => binder.NumberSpelling();

    public void NoteUse(Term term, SqlType type) => binder.NoteUse(term, type);

    public Term Constant(SqlType type, Value value) => binder.Constant(type, value);

    public Term Apply(SqlType type, Kernel kernel, params Term[] operands) => binder.Apply(type, kernel, operands);

    public Term Map(SqlType type, Term first, Func<Value, Value> function) => Apply(type, RowKernels.Of(function), first);

    public Term Map(SqlType type, Term first, Term second, Func<Value, Value, Value> function) =>
        Apply(type, RowKernels.Of(function), first, second);

    public Term Map(SqlType type, Term first, Term second, Term third, Func<Value, Value, Value, Value> function) =>
        Apply(type, RowKernels.Of(function), first, second, third);

    public SchemaException Mismatch(SqlType one, SqlType other) =>
        Mistake($"{Title} cannot take {one.Contents()} together with {other.Contents()}.");

    public SchemaException Mistake(string problem) => call.Mistake(problem);
}

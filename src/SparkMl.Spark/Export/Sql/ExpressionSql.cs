namespace SparkMl.Spark;

/// <summary>Writes an expression so that Spark gives our values in any session: with or without ANSI, and in any zone.</summary>
/// <remarks>Every conversion is spelled out. Numbers are doubles without NaN, integers have 64 bits, and times are microseconds.</remarks>
/// <param name="scope">The export.</param>
/// <param name="columns">Gives the SQL for a column, in that form.</param>
/// <param name="writesWholesPlainly">Whether the number 7 becomes the text 7 rather than 7.0.</param>
internal sealed partial class ExpressionSql(ExportScope scope, Func<string, string> columns, bool writesWholesPlainly)
{
    // Spark's parser and analyzer run out of stack or of rounds on what nests much deeper.
    private const int MostLevels = 64;

    private readonly CastSql _casts = new(scope.Pipeline, writesWholesPlainly);
    private int _levels;

    public string Write(TypedExpr part)
    {
        if (_levels == MostLevels)
        {
            scope.Refuse($"An expression is too deep for Spark, which is given at most {MostLevels} levels.");
            return CastSql.Missing(part.Type);
        }

        _levels++;
        string sql = part switch
        {
            { Kind: ExprKind.Literal } or { Type: null } => CastSql.Constant(part.Constant, part.Type),
            { Kind: ExprKind.Column } => columns(part.Name),
            { Kind: ExprKind.Cast, Arguments: [var value] } => _casts.Cast(Write(value), value.Type, part.Type!, part.Name),
            { Kind: ExprKind.TryCast, Arguments: [var value] } => _casts.TryCast(Write(value), value.Type, part.Type!, part.Name),
            _ => Logic(part) ?? OfDates(part) ?? OfText(part) ?? Arithmetic(part) ?? Refused(part),
        };
        _levels--;
        return sql;
    }

    // Of two types that are compared, the later one here is taken.
    private static int Rank(ColumnType? type) => type switch
    {
        null => 0,
        TextType => 1,
        BooleanType => 2,
        IntegerType => 3,
        NumberType or DateType => 4,
        _ => 5,
    };

    private static ColumnType Leading(params IEnumerable<ColumnType?> types) => types.MaxBy(Rank) ?? ColumnType.Number;

    private static string Whole(string sql) => $"CAST({sql} AS BIGINT)";

    /// <summary>Spark's function of the same name. The last of the ways to write an argument serves all further ones.</summary>
    private static string Same(TypedExpr call, params Func<TypedExpr, string>[] ways) =>
        $"{call.Name}({string.Join(", ", call.Arguments.Select((argument, i) => ways[Math.Min(i, ways.Length - 1)](argument)))})";

    private string As(TypedExpr part, ColumnType type) => _casts.Convert(Write(part), part.Type, type);

    private string Flag(TypedExpr part) => As(part, ColumnType.Boolean);

    private string Text(TypedExpr part) => As(part, ColumnType.Text);

    /// <summary>A count or a position, which Spark takes in 32 bits.</summary>
    private string Count(TypedExpr part) => part is { Type: IntegerType, Constant: long count }
        ? Sql.Whole((int)count)
        : $"CAST({_casts.Cast(Write(part), part.Type, ColumnType.Integer, "int")} AS INT)";

    private string Refused(TypedExpr call)
    {
        scope.Refuse($"Spark has nothing that gives the values of {Display.Quote(call.Name)}.");
        return CastSql.Missing(call.Type);
    }

    private string? Logic(TypedExpr call) => (call.Name, call.Arguments) switch
    {
        ("and" or "or", [var left, var right]) => $"({Flag(left)} {call.Name.ToUpperInvariant()} {Flag(right)})",
        ("not", [var condition]) => $"(NOT {Flag(condition)})",
        ("=" or "!=" or "<" or "<=" or ">" or ">=" or "<=>", [var left, var right]) => Compared(Write(left), left.Type, call.Name, right),
        ("between", [var value, var least, var greatest]) => _casts.Using(
            Write(value), sql => $"({Compared(sql, value.Type, ">=", least)} AND {Compared(sql, value.Type, "<=", greatest)})"),
        ("nullif", [var value, var marker]) =>
            _casts.Using(Write(value), sql => $"IF({Compared(sql, value.Type, "=", marker)}, NULL, {sql})"),
        ("in", var values) => IsIn(values),
        ("isnull" or "isnotnull", _) => Same(call, Write),
        ("isnan", [var value]) => $"isnull({Number(value)})",
        ("if" or "case", _) => $"CASE {string.Join(' ', call.Arguments.Chunk(2).Select(pair => Case(pair, call.Type!)))} END",
        ("coalesce" or "nvl" or "ifnull" or "nanvl", _) => Same(call with { Name = "coalesce" }, value => As(value, call.Type!)),
        ("least" or "greatest", _) => Same(call, value => As(value, call.Type!)),
        _ => null,
    };

    private string Compared(string left, ColumnType? leftType, string comparison, TypedExpr right)
    {
        ColumnType type = Leading(leftType, right.Type);
        return $"({_casts.Convert(left, leftType, type)} {comparison} {As(right, type)})";
    }

    private string IsIn(IReadOnlyList<TypedExpr> values)
    {
        ColumnType type = values.Any(value => value.Type is TextType) ? ColumnType.Text : Leading(values.Select(value => value.Type));

        // In a long list Spark tells the two zeros apart.
        string[] all = [.. values.Select(value => type is NumberType ? $"({Number(value)} + 0D)" : As(value, type))];
        return $"({all[0]} IN ({string.Join(", ", all[1..])}))";
    }

    private string Case(TypedExpr[] pair, ColumnType type) =>
        pair is [var last] ? $"ELSE {As(last, type)}" : $"WHEN {Flag(pair[0])} THEN {As(pair[1], type)}";

    private string? OfText(TypedExpr call) => (call.Name, call.Arguments) switch
    {
        ("length" or "char_length" or "instr", _) => Whole(Same(call, Text)),
        ("lower" or "lcase" or "upper" or "ucase" or "trim" or "ltrim" or "rtrim" or "concat" or "concat_ws" or "replace", _) =>
            Same(call, Text),
        ("contains" or "startswith" or "endswith" or "like" or "ilike" or "rlike" or "regexp" or "regexp_like" or "regexp_replace", _) =>
            Same(call, Text),
        ("||", _) => Same(call with { Name = "concat" }, Text),
        ("substring" or "substr" or "left" or "right", _) => Same(call, Text, Count),
        ("lpad" or "rpad", _) => Same(call, Text, Count, Text),
        ("substring_index" or "regexp_extract", _) => Same(call, Text, Text, Count),
        ("split_part", _) => Same(call, Text, Text, number => $"nullif({Count(number)}, 0)"),
        _ => null,
    };
}

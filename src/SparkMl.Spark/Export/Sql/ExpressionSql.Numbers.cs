namespace SparkMl.Spark;

// Arithmetic, which under ANSI would fail at a divisor of 0 and at an overflow.
internal sealed partial class ExpressionSql
{
    private string Number(TypedExpr part) => part is { Type: IntegerType, Constant: long whole }
        ? Sql.Number(whole)
        : As(part, ColumnType.Number);

    private string Integer(TypedExpr part) => As(part, ColumnType.Integer);

    private string Exact(TypedExpr part) => CastSql.Widened(Integer(part));

    private string? Arithmetic(TypedExpr call) => call.Type switch
    {
        IntegerType => OfIntegers(call),
        NumberType => $"nanvl({Operation(call) ?? OfNumbers(call)}, NULL)",
        _ => null,
    };

    private string? OfIntegers(TypedExpr call) => (call.Name, call.Arguments) switch
    {
        ("+" or "-" or "*", [var left, var right]) => CastSql.Wrapped($"({Exact(left)} {call.Name} {Exact(right)})"),
        ("%" or "mod" or "try_mod", [var left, var right]) => $"({Integer(left)} % nullif({Integer(right)}, 0L))",
        ("pmod", [var left, var right]) => $"pmod({Integer(left)}, nullif({Integer(right)}, 0L))",
        ("div", [{ Type: IntegerType or null } left, { Type: IntegerType or null } right]) =>
            $"({Exact(left)} DIV nullif({Integer(right)}, 0L))",
        ("div", _) => Integer(call with { Name = "/", Type = ColumnType.Number }),
        ("negative" or "abs" or "round" or "bround", _) => CastSql.Wrapped(Same(call, Exact, Count)),
        ("positive" or "floor" or "ceil" or "ceiling", [{ Type: IntegerType } whole]) => Write(whole),
        ("floor" or "ceil" or "ceiling", _) => Same(call, Number),
        _ => null,
    };

    private string OfNumbers(TypedExpr call) => call.Name switch
    {
        "pmod" => Same(call, Number, Divisor),
        "round" or "bround" => Same(call, Number, Count),
        _ => Same(call, Number),
    };

    private string Divisor(TypedExpr part) => $"nullif({Number(part)}, 0D)";

    // NaN passes through these as a missing value does, so only the end of a chain looks for it.
    private string? Operation(TypedExpr call) => call is not { Kind: ExprKind.Call, Type: NumberType } ? null : call.Name switch
    {
        "+" or "-" or "*" => $"({Operand(call.Arguments[0])} {call.Name} {Operand(call.Arguments[1])})",
        "/" or "try_divide" => Same(call with { Name = "try_divide" }, Operand),
        "%" or "mod" or "try_mod" => $"({Operand(call.Arguments[0])} % {Divisor(call.Arguments[1])})",
        _ => null,
    };

    private string Operand(TypedExpr part) => Operation(part) ?? Number(part);
}

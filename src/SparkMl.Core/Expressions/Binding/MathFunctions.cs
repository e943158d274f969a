namespace SparkMl.Expressions;

/// <summary>Arithmetic and the functions of numbers.</summary>
internal static class MathFunctions
{
    public static Function? Find(string name) => name switch
    {
        "+" => new(2, site => DateFunctions.Sum(site) ?? Arithmetic(site, Operator.Add)),
        "-" => new(2, site => DateFunctions.Difference(site) ?? Arithmetic(site, Operator.Subtract)),
        "*" => new(2, site => Arithmetic(site, Operator.Multiply)),
        "/" or "try_divide" => new(2, Divide),
        "%" or "mod" or "try_mod" => Keeping(Remainder, (left, right) => left % right),
        "pmod" => Keeping(PositiveRemainder, (left, right) => left % right is < 0 and double rest ? (rest + right) % right : left % right),
        "div" => new(2, Quotient),
        "positive" => Keeping(whole => whole, number => number),
        "negative" => Keeping(whole => -whole, number => -number),
        "abs" => Keeping(whole => whole < 0 ? -whole : whole, Math.Abs),
        "floor" => new(1, site => ToInteger(site, Math.Floor)),
        "ceil" or "ceiling" => new(1, site => ToInteger(site, Math.Ceiling)),
        "round" => new(1, 2, site => Round(site, halvesToEven: false)),
        "bround" => new(1, 2, site => Round(site, halvesToEven: true)),
        "log" => new(1, 2, Log),
        "pow" or "power" => OfTwo(Power),
        "atan2" => OfTwo((y, x) => Math.Atan2(y + 0.0, x + 0.0)),
        "hypot" => OfTwo(double.Hypot),
        "pi" => new(0, site => site.Constant(SqlType.Number, Math.PI)),
        "e" => new(0, site => site.Constant(SqlType.Number, Math.E)),
        _ => OfOne(name) is { } function ? new(1, site => OnNumbers(site, function)) : null,
    };

    private static Func<double, double>? OfOne(string name) => name switch
    {
        "sign" or "signum" => number => number > 0 ? 1 : number < 0 ? -1 : number,
        "sqrt" => Math.Sqrt,
        "cbrt" => Math.Cbrt,
        "exp" => Math.Exp,
        "expm1" => Logarithms.ExpMinusOne,
        "ln" => Logarithm,
        "log10" => number => number > 0 ? Math.Log10(number) : double.NaN,
        "log2" => number => Logarithm(number) / Math.Log(2),
        "log1p" => LogOfOneMore,
        "sin" => Math.Sin,
        "cos" => Math.Cos,
        "tan" => Math.Tan,
        "asin" => Math.Asin,
        "acos" => Math.Acos,
        "atan" => Math.Atan,
        "sinh" => Math.Sinh,
        "cosh" => Math.Cosh,
        "tanh" => Math.Tanh,
        "degrees" => angle => angle * (180 / Math.PI),
        "radians" => angle => angle * (Math.PI / 180),
        _ => null,
    };

    private static Function OfTwo(Func<double, double, double> function) => new(2, site => OnPairs(site, function));

    /// <summary>A function that gives integers for integers, and else numbers.</summary>
    private static Function Keeping(Func<long, long> ofWhole, Func<double, double> ofNumber) => new(1, site =>
        AreIntegers(site) ? site.Map(SqlType.Integer, site[0], whole => ofWhole(whole.Whole)) : OnNumbers(site, ofNumber));

    private static Function Keeping(Func<long, long, long> ofWholes, Func<double, double, double> ofNumbers) =>
        new(2, site => AreIntegers(site) ? Dividing(site, ofWholes) : OnPairs(site, ofNumbers));

    private static bool AreIntegers(CallSite site) => site.Arguments.Any(term => term.Type == SqlType.Integer)
        && site.Arguments.All(term => term.Type is SqlType.Integer or SqlType.Null);

    private static Term Arithmetic(CallSite site, Operator operation) => AreIntegers(site)
        ? site.Apply(SqlType.Integer, LaneKernels.OnWholes(operation), site.Integer(0), site.Integer(1))
        : site.Apply(SqlType.Number, LaneKernels.OnNumbers(operation), site.Number(0), site.Number(1));

    private static Term Divide(CallSite site) =>
        site.Apply(SqlType.Number, LaneKernels.OnNumbers(Operator.Divide), site.Number(0), site.Number(1));

    // Spark refuses doubles here, but a CSV file has no other numbers.
    private static Term Quotient(CallSite site) => AreIntegers(site)
        ? Dividing(site, (left, right) => right == -1 ? -left : left / right)
        : Casts.Convert(site, Divide(site), SqlType.Integer);

    private static Term Dividing(CallSite site, Func<long, long, long> divide)
    {
        Value Checked(Value left, Value right) => right.Whole == 0 ? Value.Missing : divide(left.Whole, right.Whole);
        return site.Map(SqlType.Integer, site.Integer(0), site.Integer(1), Checked);
    }

    private static Term OnNumbers(CallSite site, Func<double, double> function) =>
        site.Apply(SqlType.Number, RowKernels.OnNumbers(function), site.Number(0));

    private static Term OnPairs(CallSite site, Func<double, double, double> function) =>
        site.Map(SqlType.Number, site.Number(0), site.Number(1), (left, right) => function(left.Number, right.Number));

    private static Term Log(CallSite site) =>
        site.Count == 1 ? OnNumbers(site, Logarithm) : OnPairs(site, (radix, number) => Logarithm(number) / Logarithm(radix));

    private static Term ToInteger(CallSite site, Func<double, double> round) =>
        AreIntegers(site) ? site[0] : site.Map(SqlType.Integer, site.Number(0), number => (long)round(number.Number));

    private static Term Round(CallSite site, bool halvesToEven)
    {
        Term places = site.Constant(SqlType.Integer, site.Count == 1 ? 0L : site.Fixed(1, SqlType.Integer));
        return site[0].Type == SqlType.Integer
            ? site.Map(SqlType.Integer, site[0], places, (whole, count) => Rounding.Of(whole.Whole, count.Whole, halvesToEven))
            : site.Map(SqlType.Number, site.Number(0), places, (number, count) => Rounding.Of(number.Number, count.Whole, halvesToEven));
    }

    // The least long divided by -1 would trap.
    private static long Remainder(long left, long right) => right == -1 ? 0 : left % right;

    private static long PositiveRemainder(long left, long right)
    {
        long rest = Remainder(left, right);
        return rest < 0 ? Remainder(rest + right, right) : rest;
    }

    // Java has no value for 1 to an infinite power.
    private static double Power(double number, double exponent) =>
        Math.Abs(number) == 1 && double.IsInfinity(exponent) ? double.NaN : Math.Pow(number, exponent);

    private static double Logarithm(double number) => number > 0 ? Math.Log(number) : double.NaN;

    private static double LogOfOneMore(double number) => number is > -1 and < 1e300 ? Logarithms.OfOnePlus(number) : Logarithm(number);
}

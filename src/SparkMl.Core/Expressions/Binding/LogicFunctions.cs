namespace SparkMl.Expressions;

/// <summary>Comparisons, logic, choices and missing values. Most are built from a few vector kernels.</summary>
internal static class LogicFunctions
{
    public static Function? Find(string name) => name switch
    {
        "and" => new(2, site => Join(site, Operator.And, site.Condition(0), site.Condition(1))),
        "or" => new(2, site => Join(site, Operator.Or, site.Condition(0), site.Condition(1))),
        "not" => new(1, site => Not(site, site.Condition(0))),
        "=" => new(2, site => Compare(site, Operator.Equal, site[0], site[1])),
        "!=" => new(2, site => Compare(site, Operator.NotEqual, site[0], site[1])),
        "<" => new(2, site => Compare(site, Operator.Less, site[0], site[1])),
        "<=" => new(2, site => Compare(site, Operator.LessOrEqual, site[0], site[1])),
        ">" => new(2, site => Compare(site, Operator.Less, site[1], site[0])),
        ">=" => new(2, site => Compare(site, Operator.LessOrEqual, site[1], site[0])),
        "<=>" => new(2, IsSame),
        "between" => new(3, Between),
        "in" => new(2, Function.Any, IsIn),
        "isnull" => new(1, site => IsMissing(site, site[0])),
        "isnotnull" => new(1, site => Not(site, IsMissing(site, site[0]))),
        "isnan" => new(1, site => IsMissing(site, site.Number(0))),
        "if" => new(3, Cases),
        "case" => new(2, Function.Any, Cases),
        "coalesce" => new(1, Function.Any, site => site.Unify(site.Arguments).Aggregate((first, next) => OrElse(site, first, next))),
        "nvl" or "ifnull" => Find("coalesce")! with { Least = 2, Most = 2 },
        "nanvl" => new(2, site => OrElse(site, site.Number(0), site.Number(1))),
        "nullif" => new(2, NullIf),
        "least" => new(2, Function.Any, site => Extreme(site, isLeast: true)),
        "greatest" => new(2, Function.Any, site => Extreme(site, isLeast: false)),
        _ => null,
    };

    /// <summary>The first term where it has a value, and else the second.</summary>
    public static Term OrElse(CallSite site, Term first, Term second) => Choose(site, IsMissing(site, first), second, first);

    private static Term Join(CallSite site, Operator operation, Term left, Term right) =>
        site.Apply(SqlType.Boolean, LaneKernels.OnNumbers(operation), left, right);

    private static Term Not(CallSite site, Term flag) => Join(site, Operator.Subtract, site.Constant(SqlType.Boolean, true), flag);

    private static Term IsMissing(CallSite site, Term term) => site.Apply(SqlType.Boolean, LaneKernels.IsMissing, term);

    private static Term Choose(CallSite site, Term condition, Term ifTrue, Term otherwise) =>
        site.Apply(ifTrue.Type, LaneKernels.Choose, condition, ifTrue, otherwise);

    private static (Term Left, Term Right) Comparable(CallSite site, Operator operation, Term left, Term right)
    {
        SqlType type = Coercion.ForComparison(left.Type, right.Type, isEquality: operation is Operator.Equal or Operator.NotEqual)
            ?? throw site.Mismatch(left.Type, right.Type);
        return (site.Convert(left, type), site.Convert(right, type));
    }

    private static Term Compare(CallSite site, Operator operation, Term one, Term other)
    {
        (Term left, Term right) = Comparable(site, operation, one, other);
        if (left.Type != SqlType.Text)
        {
            return site.Apply(SqlType.Boolean, LaneKernels.Comparing(operation, left.Type), left, right);
        }

        return site.Map(SqlType.Boolean, left, right, operation switch
        {
            Operator.Equal => (first, second) => first.Text == second.Text,
            Operator.NotEqual => (first, second) => first.Text != second.Text,
            Operator.Less => (first, second) => CodePoints.Compare(first.Text, second.Text) < 0,
            _ => (first, second) => CodePoints.Compare(first.Text, second.Text) <= 0,
        });
    }

    private static Term IsSame(CallSite site)
    {
        (Term left, Term right) = Comparable(site, Operator.Equal, site[0], site[1]);
        Term areBothMissing = Join(site, Operator.And, IsMissing(site, left), IsMissing(site, right));
        return OrElse(site, Compare(site, Operator.Equal, left, right), areBothMissing);
    }

    private static Term Between(CallSite site) => Join(
        site, Operator.And, Compare(site, Operator.LessOrEqual, site[1], site[0]), Compare(site, Operator.LessOrEqual, site[0], site[2]));

    private static Term IsIn(CallSite site)
    {
        Term[] terms = site.Unify(site.Arguments);
        Term subject = terms[0];
        ILookup<bool, Term> byIsKnown = terms.Skip(1).ToLookup(term => term.Constant is { IsMissing: false });

        // Adding 0 makes the two zeros one.
        (long, string?) Key(Value value) => subject.Type switch
        {
            SqlType.Text => (0, value.Text),
            SqlType.Number => (BitConverter.DoubleToInt64Bits(value.Number + 0.0), null),
            _ => (value.Whole, null),
        };
        HashSet<(long, string?)> known = [.. byIsKnown[true].Select(term => Key(term.Constant!.Value))];
        Term isKnown = site.Map(SqlType.Boolean, subject, value => known.Contains(Key(value)));
        return byIsKnown[false].Select(term => Compare(site, Operator.Equal, subject, term))
            .Aggregate(isKnown, (any, next) => Join(site, Operator.Or, any, next));
    }

    private static Term Cases(CallSite site)
    {
        Term last = site.Count % 2 == 1 ? site[site.Count - 1] : site.Constant(SqlType.Null, Value.Missing);
        Term[] values = site.Unify([.. site.Arguments.Where((_, position) => position % 2 == 1), last]);
        Term result = values[^1];
        for (int i = values.Length - 2; i >= 0; i--)
        {
            result = Choose(site, site.Condition(2 * i), values[i], result);
        }

        return result;
    }

    private static Term NullIf(CallSite site) =>
        Choose(site, Compare(site, Operator.Equal, site[0], site[1]), site.Constant(site[0].Type, Value.Missing), site[0]);

    private static Term Extreme(CallSite site, bool isLeast) => site.Unify(site.Arguments, mayBecomeText: false).Aggregate((best, next) =>
    {
        Term isBetter = isLeast ? Compare(site, Operator.Less, next, best) : Compare(site, Operator.Less, best, next);
        return Choose(site, isBetter, next, OrElse(site, best, next));
    });
}

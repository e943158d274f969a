using System.Globalization;

namespace SparkMl.Expressions;

/// <summary>Converts between types. What cannot be read or held becomes missing.</summary>
internal static class Casts
{
    public static Term Convert(CallSite site, Term term, SqlType to)
    {
        site.NoteUse(term, to);
        if (term.Type == to)
        {
            return term;
        }

        if (term.Type == SqlType.Null)
        {
            return site.Constant(to, Value.Missing);
        }

        if (term.Type == SqlType.Integer && to == SqlType.Number)
        {
            return site.Apply(to, LaneKernels.WholesToNumbers, term);
        }

        if (term.Type == SqlType.Number && to == SqlType.Text)
        {
            return site.Map(to, term, site.NumberSpelling());
        }

        Func<Value, Value> convert = Find(term.Type, to)
            ?? throw site.Mistake($"There is no cast from {term.Type.Contents()} to {to.Contents()}.");
        return site.Map(to, term, convert);
    }

    private static Func<Value, Value>? Find(SqlType from, SqlType to) => (from, to) switch
    {
        (SqlType.Boolean, SqlType.Number) => flag => flag,
        (SqlType.Boolean or SqlType.Number, SqlType.Integer) => number => (long)number.Number,
        (SqlType.Number, SqlType.Boolean) => number => number.Number != 0,
        (SqlType.Integer, SqlType.Boolean) => whole => whole.Whole != 0,
        (SqlType.Date, SqlType.Timestamp) => date => Value.Of(Days.ToMicroseconds(new Moment(date.Whole, 0))),
        (SqlType.Timestamp, SqlType.Date) => time => Days.Of(time.Whole),
        (SqlType.Timestamp, SqlType.Integer) => time => Days.FloorDivide(time.Whole, Days.Second),
        (SqlType.Timestamp, SqlType.Number) => time => time.Whole / (double)Days.Second,
        (SqlType.Integer, SqlType.Timestamp) => seconds => long.CreateSaturating(Math.BigMul(seconds.Whole, Days.Second)),
        (SqlType.Number, SqlType.Timestamp) =>
            seconds => double.IsFinite(seconds.Number) ? (long)(seconds.Number * Days.Second) : Value.Missing,
        (SqlType.Text, _) => Reading(to),
        (_, SqlType.Text) => Spelling(from),
        _ => null,
    };

    private static Func<Value, Value> Reading(SqlType to) => to switch
    {
        SqlType.Boolean => text => NumberTexts.ReadBoolean(text.Text),
        SqlType.Number => text => NumberTexts.ReadNumber(text.Text),
        SqlType.Integer => text => Value.Of(NumberTexts.ReadInteger(text.Text)),
        SqlType.Date => text => Value.Of(DateTexts.ReadDate(text.Text)),
        SqlType.Timestamp => text => Value.Of(DateTexts.ReadTimestamp(text.Text)),
        _ => text => Value.Of(DateTexts.ReadTime(text.Text)),
    };

    private static Func<Value, Value> Spelling(SqlType from) => from switch
    {
        SqlType.Boolean => flag => flag.Number == 1 ? "true" : "false",
        SqlType.Integer => whole => whole.Whole.ToString(CultureInfo.InvariantCulture),
        SqlType.Date => date => DateTexts.SpellDate(date.Whole),
        SqlType.Timestamp => time => DateTexts.SpellTimestamp(time.Whole),
        _ => time => DateTexts.SpellTime(time.Whole),
    };
}

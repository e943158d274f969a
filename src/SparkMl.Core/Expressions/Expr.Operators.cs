using System.Globalization;

namespace SparkMl;

// Text does not convert by itself: Log("price") would look like a column, and be a constant.
public sealed partial class Expr
{
    /// <summary>A constant number.</summary>
    public static implicit operator Expr(double number) => Literal(number);

    /// <summary>A constant integer.</summary>
    public static implicit operator Expr(long number) => Literal(number);

    /// <summary>A constant boolean.</summary>
    public static implicit operator Expr(bool flag) => Literal(flag);

    /// <summary>A constant date.</summary>
    public static implicit operator Expr(DateOnly date) => Literal(date.ToString("O", CultureInfo.InvariantCulture)).Cast("date");

    /// <summary>A constant timestamp. A local time counts as its instant in UTC.</summary>
    public static implicit operator Expr(DateTime time)
    {
        DateTime clock = time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : time;
        return Literal(clock.ToString("yyyy-MM-dd HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture)).Cast("timestamp");
    }

    /// <summary>The number with the other sign.</summary>
    public static Expr operator -(Expr value) => Call("negative", [value]);

    /// <summary>SQL's <c>NOT</c>.</summary>
    public static Expr operator !(Expr condition) => Call("not", [condition]);

    /// <summary>The sum, or a date some days later.</summary>
    public static Expr operator +(Expr left, Expr right) => Call("+", [left, right]);

    /// <summary>The difference, or a date some days earlier.</summary>
    public static Expr operator -(Expr left, Expr right) => Call("-", [left, right]);

    /// <summary>The product.</summary>
    public static Expr operator *(Expr left, Expr right) => Call("*", [left, right]);

    /// <summary>The quotient, which is a number even for integers. It is missing if the divisor is 0.</summary>
    public static Expr operator /(Expr left, Expr right) => Call("/", [left, right]);

    /// <summary>The remainder, with the sign of the left side. It is missing if the divisor is 0.</summary>
    public static Expr operator %(Expr left, Expr right) => Call("%", [left, right]);

    /// <summary>SQL's <c>AND</c>.</summary>
    public static Expr operator &(Expr left, Expr right) => Call("and", [left, right]);

    /// <summary>SQL's <c>OR</c>.</summary>
    public static Expr operator |(Expr left, Expr right) => Call("or", [left, right]);

    /// <summary>Whether the left value equals the right one.</summary>
    public static Expr operator ==(Expr left, Expr right) => Call("=", [left, right]);

    /// <summary>Whether a value equals a constant text.</summary>
    public static Expr operator ==(Expr left, string text) => left == Literal(text);

    /// <summary>Whether the left value differs from the right one.</summary>
    public static Expr operator !=(Expr left, Expr right) => Call("!=", [left, right]);

    /// <summary>Whether a value differs from a constant text.</summary>
    public static Expr operator !=(Expr left, string text) => left != Literal(text);

    /// <summary>Whether the left value is less than the right one.</summary>
    public static Expr operator <(Expr left, Expr right) => Call("<", [left, right]);

    /// <summary>Whether a value is less than a constant text.</summary>
    public static Expr operator <(Expr left, string text) => left < Literal(text);

    /// <summary>Whether the left value is at most the right one.</summary>
    public static Expr operator <=(Expr left, Expr right) => Call("<=", [left, right]);

    /// <summary>Whether a value is at most a constant text.</summary>
    public static Expr operator <=(Expr left, string text) => left <= Literal(text);

    /// <summary>Whether the left value is greater than the right one.</summary>
    public static Expr operator >(Expr left, Expr right) => Call(">", [left, right]);

    /// <summary>Whether a value is greater than a constant text.</summary>
    public static Expr operator >(Expr left, string text) => left > Literal(text);

    /// <summary>Whether the left value is at least the right one.</summary>
    public static Expr operator >=(Expr left, Expr right) => Call(">=", [left, right]);

    /// <summary>Whether a value is at least a constant text.</summary>
    public static Expr operator >=(Expr left, string text) => left >= Literal(text);
}

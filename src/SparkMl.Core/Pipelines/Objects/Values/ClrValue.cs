using System.Diagnostics.CodeAnalysis;
using System.Numerics;

namespace SparkMl;

/// <summary>Moves the values of one .NET type into and out of a row's cells.</summary>
/// <remarks>Native AOT cannot make a generic type while it runs, so each is named here, and an enum travels as its number.</remarks>
internal abstract class ClrValue
{
    /// <summary>The type in which values travel.</summary>
    public abstract Type Type { get; }

    /// <summary>Whether it has a value of its own for a gap, such as NaN.</summary>
    public virtual bool HoldsMissing => false;

    /// <summary>The way of a member's type to or from a column, or null if it has none.</summary>
    public static ClrValue? Of(Type type, Field column)
    {
        Type bare = ClrColumns.WithoutNull(type);
        ClrValue? value = Find(bare);
        if (bare.IsEnum)
        {
            value = Find(Enum.GetUnderlyingType(bare))?.ForEnum(bare, column);
        }
        else if (value is null && ClrColumns.ElementOf(bare) is { } element)
        {
            value = Find(element)?.ForSequence(bare);
        }

        value = value?.For(column);
        return bare == type ? value : value?.OrNull();
    }

    /// <summary>Whether a column can give such values.</summary>
    public abstract bool Reads(Field column);

    /// <summary>Whether it can write an input that its type feeds. If not, the value takes the way that a frame's would.</summary>
    public virtual bool Writes(Field input) => true;

    /// <exception cref="BadDataException">The row holds no such value.</exception>
    public abstract void Check(RowValues row, ValueSource source);

    public abstract InputFeed<TIn> Feed<TIn>(ClrMember member, Cell input);

    public abstract Assignment<TIn, TTarget> Assign<TIn, TTarget>(ClrMember member, ValueSource source);

    public abstract Assignment<TIn, TTarget> Echo<TIn, TTarget>(ClrMember from, ClrMember to);

    /// <summary>Whether it holds a regressor's prediction or a score, which is hardly ever whole.</summary>
    protected static bool HoldsEstimates(Field column) => column is { Target: not null, Classes: null };

    protected virtual ClrValue OrNull() => this;

    protected virtual ClrValue For(Field column) => this;

    protected virtual ClrValue? ForEnum(Type type, Field column) => null;

    protected virtual ClrValue? ForSequence(Type container) => null;

    private static ClrValue? Find(Type type) => Table().FirstOrDefault(value => value.Type == type);

    // Entries are made only as far as a search goes, so the common types come first.
    private static IEnumerable<ClrValue> Table()
    {
        yield return new NumberValue<double>();
        yield return new NumberValue<float>();
        yield return new TextValue();
        yield return new BooleanValue();
        yield return new IntegerValue<int>();
        yield return new IntegerValue<long>();
        yield return new IntegerValue<byte>();
        yield return new NumberValue<decimal>();
        yield return new DateValue();
        yield return new DateTimeValue();
        yield return new InstantValue();
        yield return new TimeValue();
        yield return new SparseValue();
        yield return new ReadOnlyMemoryValue<float>();
        yield return new ReadOnlyMemoryValue<double>();
        yield return new MemoryValue<float>();
        yield return new MemoryValue<double>();
        yield return new SpelledValue<Guid>();
        yield return new SpelledValue<char>();
        yield return new SpelledValue<TimeSpan>();
        yield return new IntegerValue<short>();
        yield return new IntegerValue<sbyte>();
        yield return new IntegerValue<ushort>();
        yield return new IntegerValue<uint>();
        yield return new IntegerValue<ulong>();
        yield return new NumberValue<Half>();
        yield return new SpelledValue<nint>();
        yield return new SpelledValue<nuint>();
        yield return new SpelledValue<Int128>();
        yield return new SpelledValue<UInt128>();
        yield return new SpelledValue<BigInteger>();
    }
}

/// <inheritdoc />
internal abstract class ClrValue<T> : ClrValue
{
    public sealed override Type Type => typeof(T);

    /// <summary>Sets an input.</summary>
    public abstract void Write(RowValues row, in Cell input, T value);

    /// <summary>False if the value is missing. It is then only of use where the type <see cref="ClrValue.HoldsMissing" />.</summary>
    public abstract bool TryRead(RowValues row, ValueSource source, [MaybeNullWhen(false)] out T value);

    public sealed override void Check(RowValues row, ValueSource source) => TryRead(row, source, out _);

    public override InputFeed<TIn> Feed<TIn>(ClrMember member, Cell input) => new InputFeed<TIn, T>(member, this, input);

    public sealed override Assignment<TIn, TTarget> Assign<TIn, TTarget>(ClrMember member, ValueSource source) =>
        new ColumnAssignment<TIn, TTarget, T>(member, this, source);

    public sealed override Assignment<TIn, TTarget> Echo<TIn, TTarget>(ClrMember from, ClrMember to) =>
        new EchoAssignment<TIn, TTarget, T>(from, to);
}

/// <summary>A value type, which has a nullable form.</summary>
internal abstract class StructValue<T> : ClrValue<T>
    where T : struct
{
    protected sealed override ClrValue OrNull() => new NullableValue(this);

    private sealed class NullableValue(StructValue<T> plain) : ClrValue<T?>
    {
        public override bool Reads(Field column) => plain.Reads(column);

        public override bool Writes(Field input) => plain.Writes(input);

        public override void Write(RowValues row, in Cell input, T? value)
        {
            if (value is { } present)
            {
                plain.Write(row, input, present);
            }
            else
            {
                row.Clear(input);
            }
        }

        public override bool TryRead(RowValues row, ValueSource source, out T? value)
        {
            value = plain.TryRead(row, source, out T present) ? present : null;
            return value is not null;
        }
    }
}

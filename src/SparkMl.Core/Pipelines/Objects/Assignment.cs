namespace SparkMl;

/// <summary>Gives one member of a result its value.</summary>
/// <typeparam name="TIn">The object that was scored.</typeparam>
/// <typeparam name="TTarget">The result, or the array of its constructor's arguments.</typeparam>
internal abstract class Assignment<TIn, TTarget>
{
    public abstract void Run(ref TIn scored, RowValues row, ref TTarget target);
}

/// <summary>Takes it from a column.</summary>
internal sealed class ColumnAssignment<TIn, TTarget, TValue>(ClrMember member, ClrValue<TValue> reader, ValueSource source)
    : Assignment<TIn, TTarget>
{
    private readonly Setter<TTarget, TValue> _setter = new(member);
    private readonly bool _allowsNull = member.AllowsNull;
    private readonly bool _holdsMissing = reader.HoldsMissing;

    public override void Run(ref TIn scored, RowValues row, ref TTarget target)
    {
        if (!reader.TryRead(row, source, out TValue? value))
        {
            value = ForMissing(value);
        }

        _setter.Set(ref target, value!);
    }

    private TValue? ForMissing(TValue? standIn)
    {
        if (_allowsNull)
        {
            return default;
        }

        return _holdsMissing
            ? standIn
            : throw new BadDataException($"column {Display.Quote(source.Field.Name)} is missing, but {member} cannot be null.");
    }
}

/// <summary>Takes it from a member of the object that was scored, such as its id.</summary>
internal sealed class EchoAssignment<TIn, TTarget, TValue>(ClrMember from, ClrMember to) : Assignment<TIn, TTarget>
{
    private readonly Getter<TIn, TValue> _getter = new(from);
    private readonly Setter<TTarget, TValue> _setter = new(to);

    public override void Run(ref TIn scored, RowValues row, ref TTarget target) => _setter.Set(ref target, _getter.Get(ref scored));
}

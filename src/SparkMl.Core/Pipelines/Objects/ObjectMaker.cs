using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Makes a user's object of a row: by its constructor, and then by setting the members that this did not take.</summary>
internal sealed class ObjectMaker<TIn, [DynamicallyAccessedMembers(ClrMember.ToMake)] TOut>
{
    private readonly Type _type = typeof(TOut);
    private readonly Assignment<TIn, TOut>[] _members;
    private readonly Assignment<TIn, object?[]>[] _arguments = [];
    private readonly object?[] _defaults = [];
    private readonly ConstructorInvoker? _ofClass;
    private readonly MethodInvoker? _ofStruct;
    private readonly bool _startsBlank;

    public ObjectMaker(MemberSources sources)
    {
        Type type = typeof(TOut);
        ClrMember[] members = ClrMember.AllOf(type);
        ConstructorInfo? constructor = Choose(type.GetConstructors(), members);
        ParameterInfo[] declared = constructor?.GetParameters() ?? [];
        ClrMember?[] taken = MembersOf(declared, members);
        ClrMember[] parameters = [.. declared.Select(parameter => ClrMember.Of(parameter, taken[parameter.Position]))];
        IEnumerable<ClrMember> toSet = members.Where(member => member is { IsSettable: true, IsLeftOut: false } && !taken.Contains(member));
        if (type.IsAbstract || (constructor is null && !type.IsValueType))
        {
            sources.Problems.Add($"{ClrColumns.NameOf(type)} cannot be made, since it is abstract or has no public constructor.");
        }
        else if (parameters.Length == 0 && !toSet.Any())
        {
            sources.Problems.Add($"{ClrColumns.NameOf(type)} has no public member that can be set, and no constructor that takes one.");
        }
        else if (parameters.Length > 0 && !parameters.Any(one => one.IsLeftOut) && PlainConstructor.Stores(constructor!, taken))
        {
            toSet = taken.OfType<ClrMember>().Concat(toSet);
            _startsBlank = true;
        }
        else if (parameters.Length > 0)
        {
            _arguments = sources.Assign<TIn, object?[]>(parameters.Where(parameter => !parameter.IsLeftOut), type);
            _defaults = Array.ConvertAll(parameters, DefaultOf);
            _ofClass = type.IsValueType ? null : ConstructorInvoker.Create(constructor!);
            _ofStruct = type.IsValueType ? MethodInvoker.Create(constructor!) : null;
        }

        _members = sources.Assign<TIn, TOut>(toSet, type);
    }

    /// <summary>Room for one thread's arguments, and after them for a struct that is under construction.</summary>
    public object?[] CreateArguments() => [.. _defaults, _ofStruct is null ? null : MemberAccess.Blank(_type)];

    [MethodImpl(Simd.Inline)]
    public TOut Make(ref TIn scored, RowValues row, object?[] arguments)
    {
        TOut result;
        if (_startsBlank)
        {
            result = typeof(TOut).IsValueType ? default! : Blank();
        }
        else
        {
            result = _defaults.Length == 0 ? Activator.CreateInstance<TOut>() : Construct(ref scored, row, arguments);
        }

        foreach (Assignment<TIn, TOut> member in _members)
        {
            member.Run(ref scored, row, ref result);
        }

        return result;
    }

    /// <summary>Prefers one that takes only members, then most of those that cannot be set, then the shortest.</summary>
    private static ConstructorInfo? Choose(ConstructorInfo[] constructors, ClrMember[] members) => constructors
        .Select(constructor => (Constructor: constructor, Taken: MembersOf(constructor.GetParameters(), members)))
        .Where(one => !typeof(TOut).IsValueType || !one.Taken.Contains(null) || !members.Any(member => member.IsSettable))
        .OrderBy(one => one.Taken.Contains(null))
        .ThenByDescending(one => one.Taken.Count(member => member is { IsSettable: false }))
        .ThenBy(one => one.Taken.Length)
        .FirstOrDefault().Constructor;

    private static ClrMember?[] MembersOf(ParameterInfo[] parameters, ClrMember[] members)
    {
        var names = new LooseNames(members.Select(member => member.Name));
        return Array.ConvertAll(parameters, parameter => names.IndexOf(parameter.Name ?? "") is >= 0 and int index ? members[index] : null);
    }

    private static object? DefaultOf(ClrMember member) =>
        member is { IsLeftOut: true, Parameter: { HasDefaultValue: true } parameter } ? member.Boxed(parameter.DefaultValue) : null;

    // Code that all classes share would have to look up their type, both to make one and to cast it.
    [MethodImpl(Simd.Inline)]
    private TOut Blank()
    {
        object blank = MemberAccess.Blank(_type);
        return Unsafe.As<object, TOut>(ref blank);
    }

    private TOut Construct(ref TIn scored, RowValues row, object?[] arguments)
    {
        foreach (Assignment<TIn, object?[]> argument in _arguments)
        {
            argument.Run(ref scored, row, ref arguments);
        }

        Span<object?> given = arguments.AsSpan(0, _defaults.Length);
        if (_ofClass is not null)
        {
            return (TOut)_ofClass.Invoke(given);
        }

        _ofStruct!.Invoke(arguments[^1], given);
        return (TOut)arguments[^1]!;
    }
}

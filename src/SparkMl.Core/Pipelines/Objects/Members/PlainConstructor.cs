using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Recognises a constructor that only stores each argument in an automatic property, as a positional record's does.</summary>
/// <remarks>Setting those properties gives the same object, and unlike a call through reflection boxes no nullable value.</remarks>
internal static class PlainConstructor
{
    private const byte Nop = 0x00;
    private const byte LoadThis = 0x02;
    private const byte LoadFirst = 0x03;
    private const byte LoadThird = 0x05;
    private const byte LoadNumbered = 0x0E;
    private const byte Call = 0x28;
    private const byte Return = 0x2A;
    private const byte StoreField = 0x7D;

    /// <summary>Whether it stores its arguments in those members, in order. False under Native AOT, where no code can be read.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "It reads the code that would run, trimmed or not.")]
    public static bool Stores(ConstructorInfo constructor, ClrMember?[] members)
    {
        ReadOnlySpan<byte> code = RuntimeFeature.IsDynamicCodeCompiled ? constructor.GetMethodBody()?.GetILAsByteArray() : null;
        Type[] generics = constructor.DeclaringType!.GenericTypeArguments;
        for (int i = 0; i < members.Length; i++)
        {
            ReadOnlySpan<byte> store = LoadFirst + i <= LoadThird
                ? [LoadThis, (byte)(LoadFirst + i), StoreField]
                : [LoadThis, LoadNumbered, (byte)(i + 1), StoreField];
            if (!TryTake(ref code, store, out int token) || !Backs(constructor.Module.ResolveField(token, generics, null), members[i]))
            {
                return false;
            }
        }

        if (TryTake(ref code, [LoadThis, Call], out int called)
            && constructor.Module.ResolveMethod(called, generics, null) != typeof(object).GetConstructor([]))
        {
            return false;
        }

        return code.TrimStart(Nop) is [Return];
    }

    private static bool Backs(FieldInfo? field, ClrMember? member) =>
        member is { IsSettable: true, Property.SetMethod: { } setter }
        && setter.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false)
        && field?.Name == $"<{member.Name}>k__BackingField";

    /// <summary>Passes over some instructions and the token that follows them, if the code starts so.</summary>
    private static bool TryTake(ref ReadOnlySpan<byte> code, scoped ReadOnlySpan<byte> instructions, out int token)
    {
        token = 0;
        if (!code.StartsWith(instructions) || !BinaryPrimitives.TryReadInt32LittleEndian(code[instructions.Length..], out token))
        {
            return false;
        }

        code = code[(instructions.Length + sizeof(int))..];
        return true;
    }
}

using System.Reflection;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

internal delegate TValue RefGetter<TOwner, TValue>(ref TOwner owner);

internal delegate void RefSetter<TOwner, TValue>(ref TOwner owner, TValue value);

/// <summary>Reaches members by address, which needs no generated code and boxes nothing.</summary>
/// <remarks>The caller vouches that the member's type is laid out as the value's is, and that whatever it sets is of that type.</remarks>
internal static unsafe class RawMembers
{
    /// <summary>Whether an accessor can be called by its address. Systems differ in how they return what fits no register.</summary>
    public static bool CanCall<TOwner, TValue>(MethodInfo accessor)
    {
        // Under Native AOT, the address of a struct's method expects the struct in a box.
        bool takesOwner = !typeof(TOwner).IsValueType || (RuntimeFeature.IsDynamicCodeCompiled && !typeof(TOwner).IsGenericType);
        return takesOwner && !accessor.IsVirtual && Unsafe.SizeOf<TValue>() <= nint.Size;
    }

    public static RefGetter<TOwner, TValue> Getter<TOwner, TValue>(MethodInfo accessor)
    {
        nint address = accessor.MethodHandle.GetFunctionPointer();
        return typeof(TOwner).IsValueType
            ? (ref owner) => ((delegate*<ref TOwner, TValue>)address)(ref owner)
            : (ref owner) => ((delegate*<TOwner, TValue>)address)(owner);
    }

    public static RefSetter<TOwner, TValue> Setter<TOwner, TValue>(MethodInfo accessor)
    {
        nint address = accessor.MethodHandle.GetFunctionPointer();
        return typeof(TOwner).IsValueType
            ? (ref owner, value) => ((delegate*<ref TOwner, TValue, void>)address)(ref owner, value)
            : (ref owner, value) => ((delegate*<TOwner, TValue, void>)address)(owner, value);
    }

    /// <summary>The field at an offset in an object or a struct.</summary>
    [MethodImpl(Simd.Inline)]
    public static ref TValue FieldAt<TOwner, TValue>(ref TOwner owner, int offset)
    {
        ref byte start = ref typeof(TOwner).IsValueType ? ref Unsafe.As<TOwner, byte>(ref owner) : ref ContentOf<byte>(owner!);
        return ref Unsafe.As<byte, TValue>(ref Unsafe.Add(ref start, offset));
    }

    /// <summary>The value within a box, or the first bytes of any other object's fields.</summary>
    [MethodImpl(Simd.Inline)]
    public static ref TValue ContentOf<TValue>(object box) => ref Unsafe.As<StrongBox<TValue>>(box).Value!;

    /// <summary>A value whose every byte is 1. Its type must hold no reference.</summary>
    public static TValue Ones<TValue>()
    {
        TValue value = default!;
        Unsafe.InitBlockUnaligned(ref Unsafe.As<TValue, byte>(ref value), 1, (uint)Unsafe.SizeOf<TValue>());
        return value;
    }

    /// <summary>Finds a field's offset by setting it in an object that is all zeros.</summary>
    /// <param name="field">The field.</param>
    /// <param name="blank">The object.</param>
    /// <param name="marker">Any reference, or a value of <see cref="Ones" />.</param>
    public static int OffsetOf(FieldInfo field, object blank, object marker)
    {
        field.SetValue(blank, marker);
        ref byte start = ref ContentOf<byte>(blank);
        int offset = 0;

        // An address is read whole, since any of its bytes may be zero and the collector may change them.
        bool isAddress = !field.FieldType.IsValueType;
        while (isAddress ? Unsafe.As<byte, nint>(ref Unsafe.Add(ref start, offset)) == 0 : Unsafe.Add(ref start, offset) == 0)
        {
            offset += isAddress ? nint.Size : 1;
        }

        return offset;
    }
}

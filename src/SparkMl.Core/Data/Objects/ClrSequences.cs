using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Looks into the many containers of .NET.</summary>
internal static class ClrSequences
{
    /// <summary>False for null, and for the default of a struct, which stands in for null. Only a lazy sequence is copied.</summary>
    public static bool TryView<T>(object? sequence, out ReadOnlySpan<T> items)
    {
        items = default;
        switch (sequence)
        {
            case T[] array:
                items = array;
                return true;
            case List<T> list:
                items = CollectionsMarshal.AsSpan(list);
                return true;
            case ReadOnlyMemory<T> memory:
                items = memory.Span;
                return !memory.Equals(default(ReadOnlyMemory<T>));
            case Memory<T> memory:
                items = memory.Span;
                return !memory.Equals(default(Memory<T>));
            case ArraySegment<T> segment:
                items = segment;
                return segment.Array is not null;
            case ImmutableArray<T> immutable:
                items = immutable.AsSpan();
                return !immutable.IsDefault;
            case IEnumerable<T> other:
                items = other.ToArray();
                return true;
            default:
                return false;
        }
    }

    /// <summary>What makes a container of an array that nothing else holds. Null if the container is not known.</summary>
    public static Func<T[], object>? WrapperFor<T>(Type container) => container switch
    {
        _ when container.IsAssignableFrom(typeof(T[])) => items => items,
        _ when container == typeof(List<T>) => items => new List<T>(items),
        _ when container == typeof(ReadOnlyMemory<T>) => items => new ReadOnlyMemory<T>(items),
        _ when container == typeof(Memory<T>) => items => new Memory<T>(items),
        _ when container == typeof(ArraySegment<T>) => items => new ArraySegment<T>(items),
        _ when container == typeof(ImmutableArray<T>) => items => ImmutableCollectionsMarshal.AsImmutableArray(items),
        _ => null,
    };
}

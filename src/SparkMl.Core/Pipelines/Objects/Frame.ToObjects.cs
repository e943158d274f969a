using System.Diagnostics.CodeAnalysis;

namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Computes the columns that a type's members name, and makes an object of each row, in order.</summary>
    /// <remarks>
    /// It fills the constructor's parameters, and all public properties and fields that can be set. A member may also name one position
    /// of a vector, such as <c>probability_yes</c>. A missing value is null, or NaN for a member that cannot be null.
    /// </remarks>
    /// <exception cref="SchemaException">Members have no column, or none of their type. The message lists them all.</exception>
    /// <exception cref="BadDataException">A member cannot hold a value, or the lack of one. The message names row and column.</exception>
    public T[] ToObjects<[DynamicallyAccessedMembers(ClrMember.ToMake)] T>(Job? job = null)
    {
        var reader = new ObjectReader<T>(Schema);
        List<T> objects = [];
        Select(reader.Columns).ForEachPartition(part => reader.Read(part, objects), job);
        return [.. objects];
    }
}

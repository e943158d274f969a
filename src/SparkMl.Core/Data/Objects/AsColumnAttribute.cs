namespace SparkMl;

/// <summary>Names the column of a property or field, such as one whose name is no identifier.</summary>
/// <remarks>On a record's parameter, write <c>[property: AsColumn("emp.var.rate")]</c>.</remarks>
/// <param name="name">The column's name.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class AsColumnAttribute(string name) : Attribute
{
    /// <summary>The column's name.</summary>
    public string Name => name;
}

using System.Reflection;
using System.Runtime.CompilerServices;

namespace SparkMl.Tests;

public class InternalsTests
{
    [Theory]
    [InlineData("SparkMl.Metrics")]
    [InlineData("SparkMl.Core")]
    [InlineData("SparkMl.Algorithms")]
    [InlineData("SparkMl.Orleans")]
    [InlineData("SparkMl.Spark")]
    [InlineData("SparkMl.Testing")]
    [InlineData("sparkml")]
    public void A_shipped_assembly_opens_its_internals_to_tests_alone(string name) => Assembly.Load(name)
        .GetCustomAttributes<InternalsVisibleToAttribute>()
        .Select(attribute => attribute.AssemblyName)
        .Where(friend => !friend.EndsWith(".Tests", StringComparison.Ordinal))
        .Should().BeEmpty();

    [Fact]
    public void No_public_member_of_Core_shows_a_pointer() => typeof(Frame).Assembly.GetExportedTypes()
        .SelectMany(type => type.GetMethods())
        .Where(method => method.ReturnType.IsPointer || method.GetParameters().Any(parameter => parameter.ParameterType.IsPointer))
        .Should().BeEmpty();
}

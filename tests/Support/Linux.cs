namespace SparkMl.Testing;

/// <summary>A test of what only Linux has, such as <c>/proc</c> and its kind of named pipes.</summary>
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}

/// <inheritdoc cref="LinuxFactAttribute" />
public sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}

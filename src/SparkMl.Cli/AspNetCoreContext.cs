using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>Runs the tool a second time in this process, with the libraries of the installed ASP.NET Core.</summary>
/// <remarks>
/// A reference to that framework would stop every command where it is not installed. Its libraries take the place of the tool's own
/// copies of Microsoft.Extensions, which may be older than it needs.
/// </remarks>
internal sealed class AspNetCoreContext(string framework) : AssemblyLoadContext(FrameworkName)
{
    private const string FrameworkName = "Microsoft.AspNetCore.App";
    private const string ServerLibrary = "SparkMl.AspNetCore";

    /// <summary>Whether the code that is running can use ASP.NET Core.</summary>
    public static bool IsAvailable =>
        Type.GetType("Microsoft.AspNetCore.Builder.WebApplication, Microsoft.AspNetCore", throwOnError: false) is not null;

    /// <summary>Runs a call and gives its exit code. Null if ASP.NET Core is available already, or is not installed.</summary>
    public static int? RunTool(string[] args)
    {
        if (IsAvailable || FindFramework() is not { } folder)
        {
            return null;
        }

        Assembly tool = new AspNetCoreContext(folder).LoadFromAssemblyPath(typeof(App).Assembly.Location);
        return (int?)tool.EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, [args], culture: null);
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(assemblyName.Name == ServerLibrary ? AppContext.BaseDirectory : framework, $"{assemblyName.Name}.dll");
        return Files.Find(path) is null ? null : LoadFromAssemblyPath(path);
    }

    // Shared frameworks lie side by side, each with a folder per version.
    private static string? FindFramework()
    {
        string versions = Files.Resolve(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", FrameworkName));
        return (Files.IsFolder(versions) ? Files.List(versions) : [])
            .Select(entry => entry.Path)
            .Where(folder => VersionOf(folder)?.Major == Environment.Version.Major)
            .Where(folder => Files.Find(Path.Combine(folder, $"{FrameworkName}.deps.json")) is not null)
            .MaxBy(VersionOf);
    }

    private static Version? VersionOf(string folder) =>
        Version.TryParse(Path.GetFileName(folder).Split('-')[0], out Version? version) ? version : null;
}

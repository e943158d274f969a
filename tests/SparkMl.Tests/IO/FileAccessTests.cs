using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace SparkMl.Tests.IO;

/// <summary>Reads the compiled code of every shipped project, so that no alias or property named <c>File</c> can mislead it.</summary>
public sealed class FileAccessTests
{
    private const string LocalProvider = "/IO/FileSystems/Local/";

    private static readonly Type[] FileTypes =
    [
        typeof(File), typeof(Directory), typeof(FileStream), typeof(FileInfo), typeof(DirectoryInfo), typeof(FileSystemInfo),
        typeof(DriveInfo), typeof(RandomAccess), typeof(FileSystemWatcher),
    ];

    private static readonly string[] PathMethodsThatLook =
        [nameof(Path.Exists), nameof(Path.GetFullPath), nameof(Path.GetTempFileName), nameof(Path.GetTempPath)];

    [Fact]
    public void Only_the_local_provider_calls_the_system_for_files()
    {
        string[] shipped =
        [
            .. Directory.GetFiles(AppContext.BaseDirectory, "*.dll")
                .Where(path => Path.GetFileName(path).StartsWith("sparkml", StringComparison.OrdinalIgnoreCase))
                .Where(path => path != typeof(FileAccessTests).Assembly.Location),
        ];

        string[] sources = [.. shipped.SelectMany(SourcesThatTouchFiles).Distinct()];

        shipped.Select(Path.GetFileNameWithoutExtension).Should().Contain(
            ["SparkMl.Metrics", "SparkMl.Core", "SparkMl.Algorithms", "SparkMl.Orleans", "SparkMl.Spark", "sparkml"]);
        sources.Should().Contain(source => source.EndsWith($"{LocalProvider}AtomicFile.cs", StringComparison.Ordinal));
        sources.Where(source => !source.Contains(LocalProvider, StringComparison.Ordinal)).Select(Path.GetFileName)
            .Should().BeEquivalentTo(
                ["AspNetCoreContext.cs", "StartupProfile.cs", "Database.cs"],
                "the runtime reads its libraries and its list of methods, and DuckDB the files that a query names");
    }

    private static List<string> SourcesThatTouchFiles(string assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly));
        using MetadataReaderProvider symbols = image.ReadEmbeddedPortablePdbDebugDirectoryData(
            image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb));
        MetadataReader code = image.GetMetadataReader();
        MetadataReader lines = symbols.GetMetadataReader();
        Module module = Assembly.LoadFrom(assembly).ManifestModule;
        byte[][] tokens =
        [
            .. code.MemberReferences.Where(member => code.GetMemberReference(member).Parent.Kind == HandleKind.TypeReference)
                .Select(member => MetadataTokens.GetToken(member))
                .Where(token => TouchesFiles(module, token))
                .Select(token => BitConverter.GetBytes(token)),
        ];

        List<string> sources = [];
        foreach (MethodDefinitionHandle method in code.MethodDefinitions)
        {
            int address = code.GetMethodDefinition(method).RelativeVirtualAddress;
            byte[] body = address == 0 ? [] : image.GetMethodBody(address).GetILBytes()!;
            if (tokens.Any(token => Calls(body, token)))
            {
                DocumentHandle document = lines.GetMethodDebugInformation(method).GetSequencePoints().First().Document;
                sources.Add(lines.GetString(lines.GetDocument(document).Name).Replace('\\', '/'));
            }
        }

        return sources;
    }

    // A call, a virtual call, a construction, and the two ways of making a delegate.
    private static bool Calls(byte[] body, byte[] token) =>
        new byte[] { 0x28, 0x6f, 0x73, 0x06, 0x07 }.Any(operation => body.AsSpan().IndexOf([operation, .. token]) >= 0);

    // This process has no ASP.NET Core, so the members that need it are passed over.
    private static bool TouchesFiles(Module module, int token)
    {
        try
        {
            return module.ResolveMember(token) is MethodBase method && TouchesFiles(method);
        }
        catch (FileNotFoundException error) when (NeedsAspNetCore(error.FileName!))
        {
            return false;
        }
    }

    private static bool NeedsAspNetCore(string assembly) =>
        assembly.Contains("AspNetCore", StringComparison.Ordinal) || assembly.StartsWith("Microsoft.", StringComparison.Ordinal);

    // Beside the types for files, there are the many overloads that take a path, such as that of StreamReader.
    private static bool TouchesFiles(MethodBase method)
    {
        Type type = method.DeclaringType!;
        if (type == typeof(Path))
        {
            return PathMethodsThatLook.Contains(method.Name);
        }

        bool takesPath = method.GetParameters().Any(parameter => parameter.ParameterType == typeof(string)
            && (parameter.Name!.EndsWith("path", StringComparison.OrdinalIgnoreCase)
                || parameter.Name is "fileName" || parameter.Name.EndsWith("FileName", StringComparison.Ordinal)));
        bool isFramework = type.Namespace?.StartsWith("SparkMl", StringComparison.Ordinal) != true;
        return FileTypes.Contains(type) || (takesPath && isFramework && !type.IsAssignableTo(typeof(Exception)));
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using SparkMl.Cli;

namespace SparkMl.EndToEnd.Tests;

/// <summary>How a command ended.</summary>
internal sealed record Exit(int Code, string Output, string Error)
{
    public string[] Lines => Succeeded().Output.TrimEnd('\n').Split('\n');

    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public Exit Succeeded()
    {
        Code.Should().Be(0, "the command should succeed, but printed {0}{1}", Output, Error);
        return this;
    }

    public void ShouldFail(int code, string message)
    {
        Error.Should().MatchEquivalentOf($"error: {message}").And.NotContain("   at ");
        (Code, Output).Should().Be((code, ""));
    }
}

/// <summary>Runs <c>sparkml</c> in this process, and other programs in their own.</summary>
internal static class Shell
{
    public static string Repository => Path.GetFullPath(Metadata("Repository"));

    public static string Tool => OutputOf("SparkMl.Cli", "sparkml.dll");

    public static string Metadata(string key) =>
        typeof(Shell).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == key).Value!;

    public static Exit Sparkml(params string[] args) => Sparkml(args, showsProgress: false, default);

    public static Exit Sparkml(string[] args, bool showsProgress, CancellationToken cancellation) =>
        Sparkml(args, "", showsProgress, cancellation);

    public static Exit Sparkml(string[] args, string input, bool showsProgress = false, CancellationToken cancellation = default)
    {
        // The tool itself runs with invariant globalization.
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(output, error, showsProgress)
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(input)),
            BarDelay = TimeSpan.Zero,
        };
        int code = App.Run(args, terminal, cancellation);
        return new Exit(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public static Exit Sample(string name, string folder, params string[] args) =>
        Run(folder, "dotnet", [OutputOf(name, $"{name}.dll"), .. args]);

    /// <summary>A file in another project's output. The copies beside the tests lack what ASP.NET Core gives the tests.</summary>
    public static string OutputOf(string project, string file)
    {
        var own = new DirectoryInfo(AppContext.BaseDirectory);
        return Path.Combine(own.Parent!.Parent!.FullName, project, own.Name, file);
    }

    public static Exit Run(string folder, string program, params string[] args)
    {
        var start =
            new ProcessStartInfo(program, args) { WorkingDirectory = folder, RedirectStandardOutput = true, RedirectStandardError = true };

        // A build server that lives on would keep the pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_USE_MSBUILD_SERVER"] = "0";
        using Process process = Process.Start(start)!;
        (Task<string> output, Task<string> error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.WaitForExit();
        return new Exit(process.ExitCode, output.Result.ReplaceLineEndings("\n"), error.Result);
    }
}

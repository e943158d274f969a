using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>Names what the figures were measured on.</summary>
internal static class Machine
{
    private const string CpuInfo = "/proc/cpuinfo";

    public static bool HasAvx512 => Cpu.WidestSupported == SimdWidth.Bits512;

    public static string Describe() =>
        $"{Processor()}, {Environment.ProcessorCount} cores{(HasAvx512 ? " with AVX-512" : "")}, .NET {Environment.Version}.";

    // A virtual machine may hide the model's name, which its family and number still tell.
    private static string Processor()
    {
        string[] lines = File.Exists(CpuInfo) ? File.ReadAllLines(CpuInfo) : [];
        string? Field(string name) =>
            lines.Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries)).FirstOrDefault(pair => pair[0] == name)?[1];
        return Field("model name") is string name
            ? $"{name} (family {Field("cpu family")}, model {Field("model")})"
            : $"{RuntimeInformation.ProcessArchitecture}";
    }
}

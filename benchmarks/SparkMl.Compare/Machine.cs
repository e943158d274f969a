using System.Diagnostics;
using System.Runtime.InteropServices;
using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>Names what the figures were measured on.</summary>
internal static class Machine
{
    private const string CpuInfo = "/proc/cpuinfo";

    private static readonly (string Name, string Value)[] Avx2Only =
    [
        ("DOTNET_EnableAVX512", "0"),
        ("DOTNET_EnableAVXVNNI", "0"),
        ("OPENBLAS_CORETYPE", "Haswell"),

        // Haswell's kernels crash with the blocks that OpenBLAS chooses for a larger cache.
        ("OPENBLAS_L2_SIZE", "512"),
        ("MKL_ENABLE_INSTRUCTIONS", "AVX2"),
        ("FAISS_OPT_LEVEL", "avx2"),
        ("NPY_DISABLE_CPU_FEATURES", "X86_V4 AVX512_ICL AVX512_SPR"),
    ];

    public static bool HasAvx512 => Cpu.WidestSupported == SimdWidth.Bits512;

    public static string Describe() =>
        $"{Processor()}, {Environment.ProcessorCount} cores{(HasAvx512 ? " with AVX-512" : "")}, .NET {Environment.Version}.";

    /// <summary>On a processor with AVX-512, gives a process the best OpenBLAS kernels, or holds its libraries to AVX2.</summary>
    public static void Configure(ProcessStartInfo start, bool heldToAvx2)
    {
        if (!HasAvx512)
        {
            return;
        }

        start.Environment.Remove("OPENBLAS_L2_SIZE");
        foreach ((string name, string value) in heldToAvx2 ? Avx2Only : [("OPENBLAS_CORETYPE", "SkylakeX")])
        {
            start.Environment[name] = value;
        }
    }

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

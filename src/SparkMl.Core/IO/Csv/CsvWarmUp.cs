using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>Has the parser's hot methods compiled on a spare core while the first file is opened and its layout is guessed.</summary>
/// <remarks>Compiling them takes longer than parsing a table of a few thousand rows.</remarks>
internal static class CsvWarmUp
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private static int _started;

    public static void Start(Job job)
    {
        bool isUseful = RuntimeFeature.IsDynamicCodeCompiled && job.Engine.Cpu.Threads > 1;
        if (isUseful && Interlocked.Exchange(ref _started, 1) == 0)
        {
            new Thread(CompileInOrderOfUse) { IsBackground = true, Name = "SparkMl warm-up" }.UnsafeStart();
        }
    }

    private static void CompileInOrderOfUse()
    {
        CompileHotMethods(typeof(DecimalReader));
        CompileHotMethods(typeof(CsvSyntax));
        CompileHotMethods(typeof(CsvCells));
        CompileHotMethods(typeof(CsvParser));
        CompileHotMethods(typeof(ColumnBuilder));
        CompileHotMethods(typeof(NumberCells));
        CompileHotMethods(typeof(PrintedNumbers));
        CompileHotMethods(typeof(TextCells));
    }

    private static void CompileHotMethods(
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods | DynamicallyAccessedMemberTypes.NonPublicMethods)]
        Type type)
    {
        foreach (MethodInfo method in type.GetMethods(Declared))
        {
            if (method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization) && !method.IsGenericMethod)
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }
        }
    }
}

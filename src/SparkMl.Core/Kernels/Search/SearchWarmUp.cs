using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Has the search compiled on a spare core while data is still being read, or the first index is being planned.</summary>
/// <remarks>Compiling takes longer than searching MNIST, and every thread of a search would wait for it.</remarks>
internal static class SearchWarmUp
{
    private const int Rows = 4 * KdTree.PanelRows;
    private const int Width = 16;

    private static int _started;

    public static void Start(Distance distance)
    {
        bool isScreened = distance == Distance.Euclidean || distance == Distance.Cosine;
        bool useful = RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1 && isScreened;
        if (useful && Interlocked.Exchange(ref _started, 1) == 0)
        {
            new Thread(() => SearchToyRows(distance)) { IsBackground = true, Name = "SparkMl warm-up" }.UnsafeStart();
        }
    }

    // Planning comes last, since a caller that is already at work starts with it.
    private static void SearchToyRows(Distance distance)
    {
        var values = new float[Rows * Width];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = MathF.Sin((float)i * i);
        }

        NumericColumn rows = NumericColumn.Of(values, Width);
        ScreenPlan plan = ScreenPlan.Plain(new ScreenSpace(rows, distance), BytePairs.IsFast ? CodeKind.Bytes : CodeKind.Floats);
        var found = new Neighbors(1, new int[Rows], new double[Rows]);
        new ScreenedSearch(rows, distance, plan, Cpu.Serial).Search(rows, found, Cpu.Serial, Rows);
        ScreenPlan.For(rows, distance, Cpu.Serial);
    }
}

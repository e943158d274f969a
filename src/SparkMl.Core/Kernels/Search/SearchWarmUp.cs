using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Has the search compiled on a spare core while a model and its data are still being read.</summary>
/// <remarks>Compiling takes about as long as searching MNIST, and every thread of a search would wait for it.</remarks>
internal static class SearchWarmUp
{
    private const int Rows = 3 * KdTree.PanelRows;
    private const int Width = 16;

    private static int _started;

    public static void Start(Distance distance)
    {
        bool useful = RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1 && distance.IsBuiltIn;
        if (useful && Interlocked.Exchange(ref _started, 1) == 0)
        {
            new Thread(() => SearchToyRows(distance)) { IsBackground = true, Name = "SparkMl warm-up" }.UnsafeStart();
        }
    }

    private static void SearchToyRows(Distance distance)
    {
        var values = new double[Rows * Width];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Math.Sin((double)i * i) / (1 + (i % Width));
        }

        NumericColumn rows = NumericColumn.Of(values, Width);
        new NeighborIndex(rows, distance, cpu: Cpu.Serial).Search(rows, k: 2, Cpu.Serial);
    }
}

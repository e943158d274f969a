using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Where the sums of some features collect on their way to a histogram. All features are equally far apart here.</summary>
/// <remarks>Where classes are only counted, or entries are packed, the cells are ints, which take one instruction to add to.</remarks>
internal readonly unsafe struct BinCells<TUpdate>
    where TUpdate : struct, IBinUpdate
{
    private const int MostBins = byte.MaxValue + 1;

    [MethodImpl(Simd.Inline)]
    public BinCells(byte* first, nint lanes, nint laneBytes, nint featureBytes)
    {
        First = first;
        Lanes = lanes;
        LaneBytes = laneBytes;
        FeatureBytes = featureBytes;
    }

    public static bool AreInts
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TUpdate) == typeof(TallyUpdate) || IsByLane || ArePacked;
    }

    public static bool ArePacked
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TUpdate) == typeof(PackedUpdate);
    }

    /// <summary>Whether a lane's bins lie side by side, as in <see cref="ClassCounts" />, and not a bin's lanes.</summary>
    public static bool IsByLane
    {
        [MethodImpl(Simd.Inline)]
        get => typeof(TUpdate) == typeof(ClassCounts.Update);
    }

    public static int CellBytes
    {
        [MethodImpl(Simd.Inline)]
        get => AreInts ? sizeof(int) : sizeof(double);
    }

    /// <summary>The distance of features in the usual shape. It is no power of two, so that they do not compete for the cache.</summary>
    public static int UsualFeatureBytes
    {
        [MethodImpl(Simd.Inline)]
        get => (IsByLane ? ClassCounts.UsualBins : 2 * (MostBins + 40)) * CellBytes;
    }

    /// <summary>Whether they have the shape that the loop is compiled for: two lanes, or by lane no more bins than is usual.</summary>
    public bool IsUsual
    {
        [MethodImpl(Simd.Inline)]
        get => IsByLane ? FeatureBytes == UsualFeatureBytes : Lanes == 2;
    }

    public byte* First { get; }

    public nint Lanes { get; }

    public nint LaneBytes { get; }

    public nint FeatureBytes { get; }

    /// <summary>The doubles that some features take. No byte can lead outside them, even if it is no bin of its feature.</summary>
    [MethodImpl(Simd.Inline)]
    public static int RoomFor(HistogramLayout layout, int features) =>
        NumericColumn.CheckedSize((features * FeatureBytesOf(layout) / sizeof(double)) + (2L * MostBins * layout.Lanes), 1);

    /// <summary>Lays cells out in such room.</summary>
    [MethodImpl(Simd.Inline)]
    public static BinCells<TUpdate> In(double* room, HistogramLayout layout) =>
        new((byte*)room, layout.Lanes, CellBytes, FeatureBytesOf(layout));

    /// <summary>Those from a later feature on.</summary>
    [MethodImpl(Simd.Inline)]
    public BinCells<TUpdate> From(int feature) => new(First + (feature * FeatureBytes), Lanes, LaneBytes, FeatureBytes);

    /// <summary>Clears the cells for some of a layout's features, as <see cref="In" /> lays them out.</summary>
    [MethodImpl(Simd.Hot)]
    public void Clear(HistogramLayout layout, int first, int count)
    {
        ReadOnlySpan<int> starts = layout.Starts.Slice(first, count + 1);
        for (int j = 0; j < count; j++)
        {
            byte* end = First + (j * FeatureBytes) + ((starts[j + 1] - starts[j]) * Lanes * CellBytes);
            for (byte* cell = First + (j * FeatureBytes); cell < end; cell += Vector256<byte>.Count)
            {
                Vector256<byte>.Zero.Store(cell);
            }
        }
    }

    /// <summary>Adds them to the bins of those features.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(double* histogram, HistogramLayout layout, int first, int count)
    {
        ReadOnlySpan<int> starts = layout.Starts.Slice(first, count + 1);
        for (int j = 0; j < count; j++)
        {
            Empty(First + (j * FeatureBytes), histogram + (starts[j] * Lanes), histogram + (starts[j + 1] * Lanes));
        }
    }

    /// <summary>Adds a run of cells to the sums up to an end. It may read a bin's cells more.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Empty(byte* cell, double* sum, double* end)
    {
        for (; sum + 4 <= end; sum += 4, cell += 4 * CellBytes)
        {
            (Vector256.Load(sum) + LoadFour(cell)).Store(sum);
        }

        if (ArePacked && sum < end)
        {
            (Vector128.Load(sum) + LoadFour(cell).GetLower()).Store(sum);
            return;
        }

        for (; sum < end; sum++, cell += CellBytes)
        {
            *sum += AreInts ? *(int*)cell : *(double*)cell;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static nint FeatureBytesOf(HistogramLayout layout) =>
        layout.Lanes == 2 ? UsualFeatureBytes : (((nint)layout.MostBins * layout.Lanes * CellBytes) | (Alignment.CacheLine - 1)) + 1;

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> LoadFour(byte* cell)
    {
        if (!AreInts)
        {
            return Vector256.Load((double*)cell);
        }

        Vector128<int> counts = ArePacked ? PackedUpdate.Parted(Vector128.Load((int*)cell)) : Vector128.Load((int*)cell);
        return Avx.IsSupported
            ? Avx.ConvertToVector256Double(counts)
            : Vector256.Create((double)counts[0], counts[1], counts[2], counts[3]);
    }
}

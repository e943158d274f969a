using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>A node's draws by class, feature and bin, as ints. They tell roughly how well each feature parts the classes.</summary>
/// <remarks>Only the classes that the node has take any time. Bins lie side by side, so a vector judges eight splits.</remarks>
[Experimental(Experiments.LowLevel)]
public readonly unsafe ref struct ClassCounts : IDisposable
{
    /// <summary>Room for the default of 32 bins and one for missing values, in whole vectors.</summary>
    internal const int UsualBins = 40;

    private const int Abreast = 8;
    private const int MostCells = 1 << 18;

    // Twice as many fit an int.
    private const int MostDraws = int.MaxValue / 2;

    private readonly HistogramLayout _layout;
    private readonly Rented<int> _room;
    private readonly Span<int> _cells;
    private readonly Span<PresentClass> _classes;
    private readonly int _featureStep;
    private readonly int _draws;

    /// <summary>Counts some rows.</summary>
    /// <param name="bins">Their bins.</param>
    /// <param name="entries">The rows.</param>
    /// <param name="layout">The features to look at, which must <see cref="Fit" />.</param>
    /// <param name="totals">The draws of each class among the rows.</param>
    [MethodImpl(Simd.Hot)]
    public ClassCounts(DenseBins bins, Span<RowEntry> entries, HistogramLayout layout, ReadOnlySpan<double> totals)
    {
        BinTable.Require(Fit(layout, totals));
        _layout = layout;
        _featureStep = FeatureStepOf(layout);
        int classStep = layout.Features.Length * _featureStep;

        // No byte can lead outside the cells, even if it is no bin of its feature.
        int cellCount = (totals.Length * classStep) + HistogramLayout.SpareBins;
        _room = new Rented<int>(cellCount + (totals.Length * (sizeof(PresentClass) / sizeof(int))));
        _cells = _room.Span[..cellCount];
        Span<PresentClass> classes = MemoryMarshal.Cast<int, PresentClass>(_room.Span[cellCount..]);
        int present = 0;
        for (int lane = 0; lane < totals.Length; lane++)
        {
            classes[present].Lane = lane;
            classes[present].Start = lane * classStep;
            classes[present].Draws = double.ConvertToIntegerNative<int>(totals[lane]);
            _draws += classes[present].Draws;
            present += totals[lane] > 0 ? 1 : 0;
        }

        _classes = classes[..present];
        foreach (ref PresentClass ofClass in _classes)
        {
            _cells.Slice(ofClass.Start, classStep).Clear();
        }

        fixed (int* first = _cells)
        {
            var rows = new NodeRows(entries);
            var cells = new BinCells<Update>((byte*)first, totals.Length, classStep * sizeof(int), _featureStep * sizeof(int));
            TableSweep<Update>.Add(bins.TableFor(rows, layout), rows, layout, cells);
        }
    }

    /// <summary>The share of itself by which a score may be off. All its terms are positive, and each step rounds by 2^-24.</summary>
    public double Rounding => (_classes.Length + 10.0) / (1 << 24);

    /// <summary>Whether a layout sums only classes, and it and their totals are small enough.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Fit(HistogramLayout layout, ReadOnlySpan<double> totals)
    {
        double draws = 0;
        foreach (double total in totals)
        {
            draws += total;
        }

        return layout.Shape.Classes == totals.Length && layout.Lanes == totals.Length && draws <= MostDraws
            && (long)layout.Features.Length * FeatureStepOf(layout) * totals.Length <= MostCells;
    }

    /// <summary>The greatest score of a quantity's splits, or 0 if it has none. Missing values, in its last bin, try both sides.</summary>
    /// <remarks>Each side scores the sum of its classes' squared draws, over its draws. That is the Gini gain, plus a constant.</remarks>
    /// <param name="position">The feature's place in the layout.</param>
    /// <param name="leastDraws">The fewest that a side may have, from 1 on.</param>
    [MethodImpl(Simd.Hot)]
    public float GreatestScore(int position, int leastDraws)
    {
        int last = _layout.Starts[position + 1] - _layout.Starts[position] - 1;
        BinTable.Require(last >= 0);
        fixed (int* cells = _cells)
        fixed (PresentClass* classes = _classes)
        {
            int* bins = cells + (position * _featureStep);
            PresentClass* end = classes + _classes.Length;
            int missing = 0;
            for (PresentClass* ofClass = classes; ofClass < end; ofClass++)
            {
                ofClass->Lefts[Abreast - 1] = 0;
                missing |= bins[ofClass->Start + last];
            }

            Vector256<float> greatest = Scores(bins, last, classes, end, _draws, leastDraws);
            if (missing != 0)
            {
                for (PresentClass* ofClass = classes; ofClass < end; ofClass++)
                {
                    ofClass->Lefts[Abreast - 1] = bins[ofClass->Start + last];
                }

                greatest = Vector256.MaxNative(greatest, Scores(bins, last, classes, end, _draws, leastDraws));
            }

            var four = Vector128.MaxNative(greatest.GetLower(), greatest.GetUpper());
            return float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
        }
    }

    /// <summary>Writes the counts of the feature at a place in the layout to its empty bins in a histogram.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyTo(int position, Span<double> bins)
    {
        int lanes = _layout.Lanes;
        int count = _layout.Starts[position + 1] - _layout.Starts[position];
        fixed (double* first = bins[..(count * lanes)])
        {
            foreach (ref PresentClass ofClass in _classes)
            {
                double* sum = first + ofClass.Lane;
                foreach (int draws in _cells.Slice(ofClass.Start + (position * _featureStep), count))
                {
                    *sum = draws;
                    sum += lanes;
                }
            }
        }
    }

    /// <summary>Gives its memory back. Call it once.</summary>
    public void Dispose() => _room.Dispose();

    [MethodImpl(Simd.Inline)]
    private static int FeatureStepOf(HistogramLayout layout) => Math.Max(UsualBins, Alignment.RoundUp(layout.MostBins, Abreast));

    // From the last bin on, the right side has no draws or fewer still, which rules those lanes out.
    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Scores(int* bins, int count, PresentClass* classes, PresentClass* end, int draws, int leastDraws)
    {
        Vector256<float> greatest = default;
        for (int* eight = bins; eight < bins + count; eight += Abreast)
        {
            Vector256<int> leftDraws = default;
            Vector256<float> leftSquares = default;
            Vector256<float> rightSquares = default;
            for (PresentClass* ofClass = classes; ofClass < end; ofClass++)
            {
                Vector256<int> lefts = AddUp(Vector256.Load(eight + ofClass->Start)) + Vector256.Create(ofClass->Lefts[Abreast - 1]);
                lefts.Store(ofClass->Lefts);
                var left = Vector256.ConvertToSingle(lefts);
                var right = Vector256.ConvertToSingle(Vector256.Create(ofClass->Draws) - lefts);
                leftDraws += lefts;
                leftSquares = Vector256.MultiplyAddEstimate(left, left, leftSquares);
                rightSquares = Vector256.MultiplyAddEstimate(right, right, rightSquares);
            }

            Vector256<int> rightDraws = Vector256.Create(draws) - leftDraws;
            var allowed = Vector256.GreaterThan(Vector256.Min(leftDraws, rightDraws), Vector256.Create(leastDraws - 1));
            var leftWeight = Vector256.ConvertToSingle(leftDraws);
            var rightWeight = Vector256.ConvertToSingle(rightDraws);
            Vector256<float> scores = ((leftSquares * rightWeight) + (rightSquares * leftWeight)) / (leftWeight * rightWeight);
            greatest = Vector256.MaxNative(greatest, scores & allowed.AsSingle());
        }

        return greatest;
    }

    // Each becomes the sum of those up to it. A shuffle gives 0 for the place -1.
    [MethodImpl(Simd.Inline)]
    private static Vector256<int> AddUp(Vector256<int> counts)
    {
        counts += (counts.AsInt64() << 32).AsInt32();
        counts += Vector256.Shuffle(counts, Vector256.Create(-1, -1, 1, 1, -1, -1, 5, 5));
        return counts + Vector256.Shuffle(counts, Vector256.Create(-1, -1, -1, -1, 3, 3, 3, 3));
    }

    /// <summary>The count, to the cells of the class.</summary>
    internal readonly struct Update : IBinUpdate
    {
        [MethodImpl(Simd.Inline)]
        public static (nint Lane, Vector128<double> Amounts) Of(RowEntry* entry, RowAmounts* amounts, nint lanes) =>
            (ClassUpdate.LaneOf(entry, lanes), default);

        public static void Add(double* lane, Vector128<double> amounts) => throw new NotSupportedException();
    }

    private struct PresentClass
    {
        /// <summary>Its draws up to each of the bins that were judged last.</summary>
        public fixed int Lefts[Abreast];

        public int Lane;
        public int Start;
        public int Draws;
    }
}

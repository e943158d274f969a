namespace SparkMl.Tests;

/// <summary>The claims of docs/neighbor-proof.md, for every pair of a query and a row, through the kernels that a search runs.</summary>
public class ScreenBoundsTests
{
    private const int RowCount = 70;
    private const int QueryCount = 6;

    // At 180, all bytes of a flat vector round outwards, and the bound on its score against the opposite one is nearly met.
    private static readonly int[] Widths = [1, 7, 50, 180, 193, 784, 4096];

    private static readonly Dictionary<string, Shape> Shapes = new()
    {
        ["noise"] = (random, _, _, _) => random.Normal(),
        ["decaying spread"] = (random, _, position, _) => random.Normal() / (1 + position),
        ["far from zero"] = (random, _, _, _) => 1e6 + random.Normal(),
        ["any magnitude"] = (random, row, _, _) => random.Normal() * Math.Pow(10, (row % 9 * -5) + 5),
        ["underflowing"] = (random, _, _, _) => random.Normal() * 1e-161,

        // Equal and opposite vectors have the largest products that a code allows.
        ["flat"] = (_, row, _, _) => 1 + (row % 3),
        ["two peaks"] = (_, row, position, width) => position == 0 || position == (width + 3) / 4 * 2 ? 1 + (row % 3) : 0,

        // Near twins on both sides of a half, so that all coordinates of one round up and all of the other down.
        ["floats round apart"] = (_, row, _, _) => 1 + Math.ScaleB(Straddle(row), -23),
        ["shorts round apart"] = (_, row, position, _) => position == 0 ? 32_000 : Straddle(row),
        ["bytes round apart"] = (_, row, position, width) => position % BytesPerSegment(width) == 0 ? 126.4 : Straddle(row),

        // After a large first term, each square is just under or just over half of the sum's last place.
        ["sums round one way"] = (_, row, position, _) => position < 32 ? 1 : Math.Sqrt(Math.ScaleB(Straddle(row), (row % 7) - 23)),

        // The same for each product with the first axis of the widest plans, which is 3 / 64 throughout.
        ["images round apart"] = (_, row, _, _) => 1 + Math.ScaleB(Straddle(row) * 64 / 3, -16),
    };

    private delegate double Shape(Random random, int row, int position, int width);

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void Every_bound_encloses_the_direct_measure(string shape)
    {
        int pairs = 0;
        foreach (int width in Widths)
        {
            double[][] rows = Vectors(shape, RowCount, width, seed: 1);
            double[][] queries = Vectors(shape, QueryCount, width, seed: 2);
            float[] singles = [.. rows.SelectMany(row => row).Select(value => (float)value)];
            foreach (NumericColumn column in new[] { Make.Column(rows), NumericColumn.Of(singles, width) })
            {
                foreach (Distance distance in new[] { Distance.Euclidean, Distance.Cosine })
                {
                    var trial = new Trial(column, queries, distance);
                    foreach (ScreenPlan plan in Plans(trial.Space))
                    {
                        trial.Run(plan, share: 1).Should().BeEmpty($"{distance} in {width} dimensions is bounded by {plan.Codes[0].Kind}");
                    }

                    pairs += trial.Pairs;
                }
            }
        }

        pairs.Should().BeGreaterThan(RowCount * QueryCount * Widths.Length);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(4096)]
    public void A_row_a_little_beyond_the_reach_fails_its_estimate_and_its_score(int width)
    {
        NumericColumn rows = Make.Column(Vectors("noise", RowCount, width, seed: 1));
        var trial = new Trial(rows, Vectors("noise", QueryCount, width, seed: 2), Distance.Euclidean);
        foreach (CodeKind kind in Enum.GetValues<CodeKind>())
        {
            List<string> failed = trial.Run(ScreenPlan.Plain(trial.Space, kind), share: kind == CodeKind.Bytes ? 0.95 : 0.99);

            failed.Count(bound => bound == "estimate").Should().Be(RowCount * QueryCount);
            failed.Count(bound => bound.StartsWith("score", StringComparison.Ordinal))
                .Should().Be(RowCount * QueryCount * Enum.GetValues<SimdWidth>().Length);
        }
    }

    private static double Straddle(int row) => row % 2 == 0 ? 0.499 : 0.501;

    private static int BytesPerSegment(int width) => 4 * new PointCode(CodeKind.Bytes, width).Lines;

    // Every other vector is the opposite of the one before, so that centring leaves them as they were built.
    private static double[][] Vectors(string shape, int count, int width, int seed)
    {
        var random = new Random(seed);
        bool isMirrored = shape != "far from zero";
        return Make.Rows(count, width, (row, position) =>
            (isMirrored && row % 2 == 1 ? -1 : 1) * Shapes[shape](random, row / 2, position, width));
    }

    // The axes are far from orthonormal, and the first is the direction in which most shapes lie.
    private static IEnumerable<ScreenPlan> Plans(ScreenSpace space)
    {
        var random = new Random(3);
        int count = Math.Min(24, space.Dimensions);
        float[] axes = [.. Enumerable.Range(0, count * space.Stride)
            .Select(at => (float)((at < space.Stride ? 3 : random.Normal()) / Math.Sqrt(space.Dimensions)))];
        Projection On(int leading) => new(space, axes.AsSpan(0, leading * space.Stride), Cpu.Serial);
        foreach (CodeKind kind in Enum.GetValues<CodeKind>())
        {
            yield return ScreenPlan.Plain(space, kind);
            if (count > KdTree.BoxWidth)
            {
                yield return new ScreenPlan(space, On(KdTree.BoxWidth), On(count), [new(kind, KdTree.BoxWidth), new(kind, count)]);
            }
        }
    }

    private sealed class Trial
    {
        private readonly NumericColumn _rows;
        private readonly NumericColumn _queries;
        private readonly Distance _distance;
        private readonly (double Gap, float Estimate)[,] _pairs = new (double, float)[QueryCount, RowCount];

        public Trial(NumericColumn rows, double[][] queries, Distance distance)
        {
            (_rows, _queries, _distance) = (rows, Make.Column(queries), distance);
            Space = new ScreenSpace(rows, distance);
            var x = new float[Space.Stride];
            var y = new float[Space.Stride];
            var vector = new double[rows.Width];
            var scratch = new double[rows.Width];
            for (int row = 0; row < RowCount; row++)
            {
                Space.Embed(rows, row, y, vector);
                rows.Read(row, vector);
                for (int query = 0; query < QueryCount; query++)
                {
                    Space.Embed(_queries, query, x, scratch);
                    double direct = distance.Measure(queries[query], vector);
                    double gap = Space.Scale * (distance == Distance.Cosine ? Math.Sqrt(2 * direct) : direct);
                    _pairs[query, row] = (gap, Space.Estimate(x, y));
                }
            }
        }

        public ScreenSpace Space { get; }

        /// <summary>How many pairs with points it has checked.</summary>
        public int Pairs { get; private set; }

        /// <summary>Lets each query reach a share of each row's gap, and names the bounds that the row then fails.</summary>
        public List<string> Run(ScreenPlan plan, double share)
        {
            var batch = new QueryBatch(new KdTree(_rows, plan, Cpu.Serial), _rows, _distance, k: 1, QueryCount);
            batch.Start(_queries, [.. Enumerable.Range(0, QueryCount)]);
            List<string> failed = [];
            if (batch.Tree.RowNumbers.Length == 0)
            {
                return failed;
            }

            Bounds[] widths = Array.ConvertAll(Enum.GetValues<SimdWidth>(), width => Bounds.At(width, batch));
            foreach (int query in Enumerable.Range(0, QueryCount).Where(query => batch.Homes[query] >= 0))
            {
                for (int place = 0; place < batch.Tree.RowNumbers.Length; place++, Pairs++)
                {
                    (double gap, float estimate) = _pairs[query, batch.Tree.RowNumbers[place]];
                    double length = batch.Candidates[query].Length;
                    double reach = Space.Margins.Reach(share * gap, length);
                    batch.Limit(query, reach);
                    Require(gap <= Space.Margins.Ceiling(estimate, length), "ceiling", failed);
                    Require(estimate <= Space.Margins.SquareLimit(reach), "estimate", failed);
                    Array.ForEach(widths, bounds => bounds.Check(query, place, failed));
                }
            }

            return failed;
        }
    }

    private static void Require(bool holds, string bound, List<string> failed)
    {
        if (!holds)
        {
            failed.Add(bound);
        }
    }

    /// <summary>All boxes and scores of a batch, as the kernels of one width compute them.</summary>
    private sealed unsafe class Bounds(QueryBatch batch, SimdWidth width) : IKernel<float>
    {
        private const int Panel = KdTree.PanelRows;

        private readonly Dictionary<Kernels.TreeNode, float[]> _boxes = [];
        private readonly float[] _scores = new float[2 * 2 * QueryCount * Panel];
        private readonly string[] _names = [$"box at {width}", $"score 1 at {width}", $"score 2 at {width}"];

        public static Bounds At(SimdWidth width, QueryBatch batch)
        {
            var bounds = new Bounds(batch, width);
            Simd.Run<Bounds, float>(width, ref bounds);
            return bounds;
        }

        public void Check(int query, int place, List<string> failed)
        {
            foreach ((Kernels.TreeNode node, float[] squares) in _boxes)
            {
                bool holdsRow = place / Panel >= node.FirstPanel && place / Panel < node.EndPanel;
                Require(!holdsRow || squares[query] <= batch.BoxLimits[query], _names[0], failed);
            }

            for (int stage = 0; stage < batch.Stages.Length; stage++)
            {
                float score = _scores[Start(stage, place / Panel) + (query * Panel) + (place % Panel)];
                Require(score <= batch.Stages[stage].Limits[query], _names[stage + 1], failed);
            }
        }

        public void Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, float>
        {
            Kernels.TreeNode root = batch.Tree.Root;
            foreach (Kernels.TreeNode node in root.IsLeaf ? [root] : new[] { root, root.Left, root.Right })
            {
                _boxes[node] = new float[batch.Stride];
                fixed (float* leading = batch.Leading, box = batch.Tree.Box(node), squares = _boxes[node])
                {
                    for (int first = 0; first < QueryCount; first += TLanes.Count)
                    {
                        TreeWalk.SquaresToBox<TLanes>(leading + first, batch.Stride, box, KdTree.BoxWidth).Store(squares + first);
                    }
                }
            }

            for (int at = 0; at < batch.Stages.Length * root.EndPanel; at++)
            {
                Score<TLanes>(at / root.EndPanel, at % root.EndPanel);
            }
        }

        private static int Start(int stage, int panel) => ((2 * stage) + panel) * QueryCount * Panel;

        private void Score<TLanes>(int stage, int panel)
            where TLanes : struct, ILanes<TLanes, float>
        {
            int* list = stackalloc int[] { 0, 1, 2, 3, 4, 5 };
            PointCode code = batch.Tree.Plan.Codes[stage];
            fixed (float* lines = batch.Tree.Panel(panel, stage), scores = &_scores[Start(stage, panel)])
            fixed (float* points = batch.Stages[stage].Points, limits = batch.Stages[stage].Limits)
            {
                var pass = new ScreenPass(code, lines, points, limits, scores);
                _ = code.Kind switch
                {
                    CodeKind.Bytes => ScreenTile<TLanes, BytePairs>.Run<Six>(pass, list),
                    CodeKind.Shorts => ScreenTile<TLanes, ShortPairs>.Run<Six>(pass, list),
                    _ => ScreenTile<TLanes, ProductTerm>.Run<Six>(pass, list),
                };
            }
        }
    }
}

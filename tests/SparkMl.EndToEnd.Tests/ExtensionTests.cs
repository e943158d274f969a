using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.EndToEnd.Tests;

/// <summary>Stages and kernels written with the public API alone. The manual quotes this file.</summary>
public sealed partial class ExtensionTests : IDisposable
{
    private static readonly Frame Data =
        Frame.FromColumns(("x", new[] { 0.0, 3, 5, 12 }), ("y", new[] { 0.0, 3, 0, 1 }), ("label", new[] { 1, 2, 3, 4 }));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Own_stages_and_distances_fit_score_save_and_load()
    {
        string path = _folder.PathOf("own.sparkml");
        var pipeline = new Pipeline(new Center("x"), new VectorAssembler(), new KnnClassifier { K = 1, Distance = new Chebyshev() });
        pipeline.Fit(Data.Repartition(2)).Save(path);

        Registry registry = Registry.BuiltIn.With("shift", Shift.Load).With("chebyshev", _ => new Chebyshev());
        PipelineModel model = PipelineModel.Load(path, registry);

        model.Transform(Data).ToNumbers("x").Should().Equal(-5, -2, 0, 7);

        // The first and third rows tie at 9, so the first wins. By the Euclidean distance the third would be nearer.
        model.CreatePredictor().Predict([4, -9]).Should().Be(1);
        FluentActions.Invoking(() => PipelineModel.Load(path))
            .Should().Throw<BadModelException>().WithMessage("*'shift' is not registered*");
    }

    [Fact]
    public void An_own_distance_is_saved_with_its_parameters()
    {
        string path = _folder.PathOf("weighted.sparkml");
        new Pipeline(new VectorAssembler(), new KnnClassifier { K = 1, Distance = new Weighted([1, 0]) }).Fit(Data).Save(path);

        PipelineModel model = PipelineModel.Load(path, Registry.BuiltIn.With("weighted", Weighted.Load));

        model.CreatePredictor().Predict([Data.ToNumbers("x")[2], 1000]).Should().Be(3);
    }

    [Fact]
    public void A_gap_stays_in_its_row_when_a_column_is_centred()
    {
        Frame gapped = Frame.FromColumns(("x", new[] { 1, double.NaN, 5 }));

        new Center("x").Fit(gapped).Transform(gapped).ToNumbers("x").Should().Equal(-2, double.NaN, 2);
    }

    [Fact]
    public void An_own_selection_decides_the_neighbours()
    {
        var pipeline = new Pipeline(new VectorAssembler { InputCols = ["y"] }, new KnnClassifier { K = 1, Selection = new LastOfEquals() });

        pipeline.Fit(Data).Transform(Data).ToNumbers("prediction").Should().Equal(3, 2, 3, 4);
    }

    [Fact]
    public void An_own_stage_can_skip_rows_and_its_errors_get_their_place()
    {
        var root = new SquareRootOfNonZero();

        root.Transform(Data).Select("label").ToNumbers("label").Should().Equal(2, 4);
        root.CreatePredictor().Invoking(it => it.Predict(it.CreateBuffer().Set("y", 0)).Should().BeFalse()).Should().NotThrow();
        new PipelineModel(new Shift("y", -1), root).Transform(Data).Invoking(frame => frame.Collect())
            .Should().Throw<BadDataException>().WithMessage("root: Row 1: y is negative.");
    }

    [Fact]
    public void The_manual_shows_code_that_is_tested()
    {
        static string Squeeze(string code) => Spaces().Replace(code, " ").Trim();
        string thisFile = Path.Combine(Shell.Repository, "tests/SparkMl.EndToEnd.Tests/ExtensionTests.cs");
        string tested = Squeeze(File.ReadAllText(thisFile) + File.ReadAllText(OutsideSample.Program));
        string manual = File.ReadAllText(Path.Combine(Shell.Repository, "docs/extending.md"));
        string[] blocks = [.. manual.Split("```csharp").Skip(1).Select(block => block.Split("```")[0].Trim())];

        // The first three blocks are the whole classifier.
        string.Join("\n\n", blocks[..3]).Should().Be(File.ReadAllText(OutsideSample.Classifier).Trim());
        blocks[3..].Should().NotBeEmpty().And.AllSatisfy(block => tested.Should().Contain(Squeeze(block)));
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    private sealed class LastOfEquals : Selection
    {
        public override string Name => "last-of-equals";

        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions) =>
            values.ToArray().Index().Reverse().OrderBy(value => value.Item).Select(value => value.Index).Take(positions.Length).ToArray()
                .CopyTo(positions);
    }

    private sealed class SquareRootOfNonZero() : RowTransformer([Field.Number("y")], [Field.Number("root")])
    {
        public override string Name => "root";

        protected override bool SkipsRows => true;

        protected override bool Keeps(StageRow row) => row.GetNumber(0) != 0;

        protected override void Map(StageRow row) =>
            row.SetNumber(0, row.GetNumber(0) >= 0 ? Math.Sqrt(row.GetNumber(0)) : throw new BadDataException("y is negative."));

        protected override void SaveState(StateWriter state)
        {
        }
    }
}

internal sealed class Shift(string column, double amount) : RowTransformer([Field.Number(column)], [Field.Number(column)])
{
    public override string Name => "shift";

    public static Shift Load(StateReader state) => new(state.GetText("column"), state.GetDouble("amount"));

    protected override void Map(StageRow row) => row.SetNumber(0, row.GetNumber(0) + amount);

    protected override void SaveState(StateWriter state) => state.Add("column", Inputs[0].Name).Add("amount", amount);
}

internal sealed record Center(string Column) : Estimator<Shift>
{
    public override string Name => "center";

    protected override IEnumerable<Field> OutputFields(Schema input) => [input.Require(Column, ColumnKind.Number)];

    protected override Shift Train(Frame data, Job job)
    {
        double[] totals = job.Sum(data.Select(Column), new SumTask(), length: 2);
        return new Shift(Column, -totals[0] / Math.Max(1, totals[1]));
    }
}

internal sealed class SumTask : IPartitionTask<Sums>
{
    public Sums Run(Partition partition, TaskContext context)
    {
        // A missing value is NaN, which would make the whole sum NaN.
        double[] present = Array.FindAll(partition.Numbers(0).ToArray(), value => !double.IsNaN(value));
        return new([present.Sum(), present.Length]);
    }

    public void Save(StateWriter state)
    {
    }
}

internal sealed class Chebyshev : Distance<Chebyshev.LargestGap>
{
    public override string Name => "chebyshev";

    internal readonly struct LargestGap : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => T.Max(total, T.Abs(a - b));

        public double Finish(double total) => total;
    }
}

internal sealed class Weighted(double[] weights) : Distance<Weighted.Squares>(new Squares(weights))
{
    public override string Name => "weighted";

    public static Weighted Load(StateReader state) => new(state.GetArray<double>("weights"));

    public override void Save(StateWriter state) => state.AddArray<double>("weights", weights);

    internal readonly struct Squares(double[] weights) : IDistanceOperator
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + (T.Constant(weights[position]) * (a - b) * (a - b));

        public double Finish(double total) => Math.Sqrt(total);
    }
}

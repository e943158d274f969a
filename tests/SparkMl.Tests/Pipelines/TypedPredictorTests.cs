using System.Collections.Immutable;

namespace SparkMl.Tests;

public class TypedPredictorTests
{
    private static readonly Customer[] Customers = [.. Enumerable.Range(0, 60).Select(i => new Customer(
        Id: i,
        Age: i % 7 == 0 ? null : 20 + i,
        Spent: 1.5f * (i % 11),
        Town: i % 9 == 0 ? null : $"t{i % 3}",
        Plan: i % 13 == 0 ? null : (Tier)(i % 2),
        IsNew: i % 4 == 0,
        Since: new DateOnly(2024, 1, 1).AddDays(17 * i),
        Scores: [i % 5, 0.25f * i],
        Label: (i % 3 == 0) ^ (i > 40) ? "yes" : "no"))];

    private static readonly PipelineModel Model =
        new Pipeline(new TableFeaturizer { Except = ["Id"] }, new LogisticRegression { MaxIter = 5 }).Fit(Frame.FromObjects(Customers));

    private static readonly Frame Scored = Model.Transform(Frame.FromObjects(Customers)).Cache();
    private static readonly string?[] Labels = Scored.ToTexts("prediction");
    private static readonly double[] Chances = Array.ConvertAll(Scored.ToVectors("probability"), both => both[1]);

    private enum Tier : byte
    {
        Basic,
        Gold,
    }

    private enum Reply
    {
        Yes = 5,
        No = -1,
    }

    private interface IResult
    {
        (long Id, bool Buys, double Chance) Flatten();
    }

    [Fact]
    public void Every_shape_of_result_has_the_answers_of_a_batch_and_allocates_nothing_else()
    {
        CheckResult<Positional>();
        CheckResult<PositionalStruct>();
        CheckResult<NullablePositional>();
        CheckResult<Computing>();
        CheckResult<ComputingStruct>();
        CheckResult<Immutable>();
        CheckResult<Initialised>();
        CheckResult<ResultFields>();
        CheckResult<ResultStructFields>();
    }

    [Fact]
    public void Every_shape_of_input_has_the_answers_of_a_batch_and_allocates_nothing()
    {
        CheckInput(one => new CustomerStruct(one.Id, one.Age, one.Spent, one.Town, one.Plan, one.IsNew, one.Since, one.Scores));
        CheckInput(one => new CustomerFields(one));
        CheckInput(one => new CustomerStructFields(one));
        CheckInput(one => new { one.Id, AGE = (long?)one.Age, one.Spent, one.Town, one.Plan, is_new = one.IsNew, one.Since, one.Scores });
    }

    [Fact]
    public void Rare_types_and_virtual_members_have_the_same_answers()
    {
        Predictor<RareCustomer, Positional> predictor = Model.CreatePredictor<RareCustomer, Positional>();

        Customers.Select(one => predictor.Predict(new RareCustomer(one)).ProbabilityYes).Should().Equal(Chances);
    }

    [Fact]
    public void Threads_share_a_predictor()
    {
        Predictor<Customer, ComputingStruct> predictor = Model.CreatePredictor<Customer, ComputingStruct>();
        var chances = new double[100 * Customers.Length];

        Parallel.For(0, chances.Length, i => chances[i] = predictor.Predict(Customers[i % Customers.Length]).ProbabilityYes);

        chances.Should().Equal(Enumerable.Repeat(Chances, 100).SelectMany(copy => copy));
    }

    [Fact]
    public void One_error_lists_all_that_does_not_fit() =>
        Model.Invoking(model => model.CreatePredictor<WrongCustomer, WrongResult>()).Should().Throw<SchemaException>()
            .Which.Message.Split('\n').Should().BeEquivalentTo(
                "The model cannot predict WrongResult from WrongCustomer:",
                "- The input 'Age' takes numbers, but WrongCustomer has String Age.",
                "- The input 'Town' has no member in WrongCustomer. The nearest name is 'Twon'.",
                "- The input 'Since' takes dates, but WrongCustomer has Double? Since.",
                "- The input 'Scores' takes vectors of length 2, but WrongCustomer has Single Scores.",
                "- WrongCustomer has Guid Id, but WrongResult has Int32 Id.",
                "- The column 'prediction' may hold the label 'no', but WrongResult has Tier Prediction.",
                "- The column 'probability' holds vectors of length 2, but WrongResult has Double Probability. " +
                "One of its values is 'probability_yes'.",
                "- The column 'probability_no' holds numbers, but WrongResult has Boolean ProbabilityNo.",
                "- WrongResult.ProbabilityYess has no column. The nearest name is 'probability_yes'.");

    [Fact]
    public void A_result_must_be_something_that_can_be_made()
    {
        Model.Invoking(model => model.CreatePredictor<Customer, IResult>()).Should().Throw<SchemaException>().WithMessage("*abstract*");
        Model.Invoking(model => model.CreatePredictor<Customer, double>()).Should().Throw<SchemaException>().WithMessage("*no public*");
    }

    [Fact]
    public void Bad_rows_are_refused_and_leave_nothing_behind()
    {
        Predictor<Customer, Positional> predictor = Model.CreatePredictor<Customer, Positional>();

        predictor.Invoking(it => it.Predict(null!)).Should().Throw<ArgumentNullException>();
        predictor.Invoking(it => it.Predict(Customers[1] with { Scores = [1] }))
            .Should().Throw<SchemaException>().WithMessage("Column 'Scores' takes 2 values, but got 1.");
        predictor.Predict(Customers[0]).ProbabilityYes.Should().Be(Chances[0]);
    }

    [Fact]
    public void A_result_takes_whole_vectors_and_echoes_any_type()
    {
        var tagged = new Tagged<ImmutableArray<float>>([1, 2], (3, "x"), new Uri("urn:a"), 7);
        Frame data = Frame.FromArrays(new double[,] { { 0, 1 }, { 1, 0 }, { 1, 1 } }, new[] { 3, 4, 4 });
        LogisticRegressionModel model = new LogisticRegression().Fit(data);
        double[] expected = model.Transform(Frame.FromArrays(new double[,] { { 1, 2 } })).ToVectors("probability")[0];

        Echoes result = model.CreatePredictor<Tagged<ImmutableArray<float>>, Echoes>().Predict(tagged);

        result.Probability.Should().Equal(expected);
        result.Floats.ToArray().Should().Equal(expected.Select(chance => (float)chance));
        (result.Prediction, result.Name).Should().Be(expected[1] > 0.5 ? (4, "4") : (3, "3"));
        (result.Key, result.Link, result.Count, result.Note).Should().Be((tagged.Key, tagged.Link, 7, "none"));
    }

    [Fact]
    public void Vectors_come_in_any_container_and_a_boolean_label_goes_by_true()
    {
        SparseVector[] rows = [new(3, [0], [1]), new(3, [2], [2]), new(3, [1, 2], [1, 1]), new(3, [2], [2])];
        Frame data = Frame.FromArrays(rows, new[] { true, false, true, true });
        LogisticRegressionModel model = new LogisticRegression { RegParam = 0.1 }.Fit(data);
        double expected = model.Transform(data).ToVectors("probability")[2][1];
        double Chance<T>(T features) => model.CreatePredictor<Vectorised<T>, Truth>().Predict(new(features)).ProbabilityTrue;

        double[] chances =
        [
            Chance(rows[2]), Chance<double[]>([0, 1, 1]), Chance<List<int>>([0, 1, 1]), Chance<IEnumerable<float>>([0, 1, 1]),
            Chance<Memory<double>?>(new double[] { 0, 1, 1 }), Chance<ReadOnlyMemory<byte>>(new byte[] { 0, 1, 1 }),
            Chance<decimal?[]>([0, 1, 1]),
        ];

        chances.Should().AllSatisfy(chance => chance.Should().BeApproximately(expected, 1e-15));
        FluentActions.Invoking(() => Chance<float[]?>(null)).Should().Throw<BadDataException>().WithMessage("*missing*");
    }

    [Fact]
    public void Enums_and_booleans_find_the_categories_of_a_file()
    {
        Frame data = Frame.FromColumns(
            ("plan", new[] { "basic", "gold", "gold", "basic" }),
            ("emp.loan", new[] { "yes", "yes", "no", "no" }),
            ("label", new[] { 1.0, 11, 10, 0 }));
        PipelineModel model = new Pipeline(new TableFeaturizer(), new DecisionTreeRegressor()).Fit(data);
        Predictor<Applicant, Estimate> predictor = model.CreatePredictor<Applicant, Estimate>();
        Applicant[] applicants = [new(Tier.Basic, true), new(Tier.Gold, true), new(Tier.Gold, false), new(Tier.Basic, false)];

        applicants.Select(one => predictor.Predict(one).Prediction).Should().Equal(1, 11, 10, 0);
        model.Invoking(it => it.CreatePredictor<Applicant, Predicted<int>>()).Should().Throw<SchemaException>().WithMessage("*Int32*");
    }

    [Fact]
    public void The_outputs_of_a_skipped_row_are_missing()
    {
        var indexer = new StringIndexer { InputCol = "features", OutputCol = "prediction", HandleInvalid = HandleInvalid.Skip };
        StringIndexerModel model = indexer.Fit(Frame.FromColumns(("features", new[] { "a", "b" })));
        var unknown = new Vectorised<string>("c");

        model.CreatePredictor<Vectorised<string>, Estimate>().Predict(unknown).Prediction.Should().Be(double.NaN);
        model.CreatePredictor<Vectorised<string>, Predicted<int?>>().Predict(unknown).Prediction.Should().BeNull();
        model.CreatePredictor<Vectorised<string>, Predicted<int>>().Invoking(it => it.Predict(unknown))
            .Should().Throw<BadDataException>().WithMessage("column 'prediction' is missing, but Int32 Prediction cannot be null.");
    }

    private static void CheckResult<TOut>()
        where TOut : IResult
    {
        Predictor<Customer, TOut> predictor = Model.CreatePredictor<Customer, TOut>();
        ExpectBatchAnswers(Customers.Select(one => predictor.Predict(one).Flatten()));

        var kept = new object[1];
        long ofResults = typeof(TOut).IsValueType ? 0 : BytesOf(_ => kept[0] = MemberAccess.Blank(typeof(TOut)));
        BytesOf(row => predictor.Predict(Customers[row])).Should().Be(ofResults, typeof(TOut).Name);
    }

    private static void CheckInput<TIn>(Func<Customer, TIn> convert)
    {
        TIn[] rows = [.. Customers.Select(convert)];
        Predictor<TIn, PositionalStruct> predictor = Model.CreatePredictor<TIn, PositionalStruct>();

        ExpectBatchAnswers(rows.Select(one => predictor.Predict(one).Flatten()));
        BytesOf(row => predictor.Predict(rows[row])).Should().Be(0, typeof(TIn).Name);
    }

    private static void ExpectBatchAnswers(IEnumerable<(long, bool, double)> answers) =>
        answers.Should().Equal(Customers.Select((one, row) => (one.Id, Labels[row] == "yes", Chances[row])));

    // The least of a few passes, since the runtime's compiler allocates now and then.
    private static long BytesOf(Action<int> work) => Enumerable.Range(0, 3).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int row = 0; row < Customers.Length; row++)
        {
            work(row);
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    });

    private sealed record Customer(
        long Id, int? Age, float Spent, string? Town, Tier? Plan, bool IsNew, DateOnly Since, float[] Scores, string Label);

    private readonly record struct CustomerStruct(
        long Id, double? Age, float Spent, string? Town, Tier? Plan, bool IsNew, DateOnly? Since, ReadOnlyMemory<float> Scores);

    private sealed class CustomerFields(Customer one)
    {
        public readonly long Id = one.Id;
        public int? Age = one.Age;
        public decimal Spent = (decimal)one.Spent;
        public string? Town = one.Town;
        public Tier? Plan = one.Plan;
        public bool IsNew = one.IsNew;
        public DateTime Since = one.Since.ToDateTime(TimeOnly.MinValue);
        public List<float> Scores = [.. one.Scores];
    }

    private struct CustomerStructFields(Customer one)
    {
        public bool IsNew = one.IsNew;
        public long Id = one.Id;
        public short? Age = (short?)one.Age;
        public double Spent = one.Spent;
        public string? Town = one.Town;
        public Tier? Plan = one.Plan;
        public DateTimeOffset Since = new(one.Since, TimeOnly.MinValue, TimeSpan.Zero);
        public float[] Scores = one.Scores;
    }

    private abstract class RareBase
    {
        public abstract Tier? Plan { get; }

        public virtual string? Town => "none";
    }

    private sealed class RareCustomer(Customer one) : RareBase
    {
        public Memory<float> Scores = one.Scores;

        public long Id => one.Id;

        public Int128? Age => one.Age;

        public Half Spent => (Half)one.Spent;

        public override string? Town => one.Town;

        public override Tier? Plan => one.Plan;

        public bool? IsNew => one.IsNew;

        public string Since => $"{one.Since:yyyy-MM-dd}";
    }

    private sealed record Positional(long Id, string Prediction, double ProbabilityYes) : IResult
    {
        public (long, bool, double) Flatten() => (Id, Prediction == "yes", ProbabilityYes);
    }

    private readonly record struct PositionalStruct(long Id, bool Prediction, double ProbabilityYes) : IResult
    {
        public (long, bool, double) Flatten() => (Id, Prediction, ProbabilityYes);
    }

    private sealed record NullablePositional(long Id, int? Age, Reply? Prediction, [property: AsColumn("probability_yes")] double? Chance)
        : IResult
    {
        public (long, bool, double) Flatten() => (Id, Prediction == Reply.Yes, Chance!.Value);
    }

    private sealed record Computing(long Id, Reply Prediction, double ProbabilityYes) : IResult
    {
        public bool Buys { get; } = Prediction == Reply.Yes;

        public (long, bool, double) Flatten() => (Id, Buys, ProbabilityYes);
    }

    private readonly record struct ComputingStruct(long Id, string Prediction, double ProbabilityYes) : IResult
    {
        public bool Buys { get; } = Prediction == "yes";

        public (long, bool, double) Flatten() => (Id, Buys, ProbabilityYes);
    }

    private sealed class Immutable(long id, bool prediction) : IResult
    {
        public Immutable()
            : this(-1, false)
        {
        }

        public long Id { get; } = id;

        public bool Prediction { get; } = prediction;

        public double ProbabilityYes { get; set; }

        public (long, bool, double) Flatten() => (Id, Prediction, ProbabilityYes);
    }

    private sealed class Initialised : IResult
    {
        public required long Id { get; init; }

        public required Reply Prediction { get; init; }

        public double? ProbabilityYes { get; set; }

        [NotAColumn]
        public int Offset { get; set; } = 1;

        public (long, bool, double) Flatten() => (Id + Offset - 1, Prediction == Reply.Yes, ProbabilityYes!.Value);
    }

    private sealed class ResultFields : IResult
    {
        public long Id = -1;
        public Reply? Prediction = Reply.No;
        public double ProbabilityYes = -1;

        public (long, bool, double) Flatten() => (Id, Prediction == Reply.Yes, ProbabilityYes);
    }

    private struct ResultStructFields() : IResult
    {
        public long Id = -1;
        public string Prediction = "";
        public double? ProbabilityYes = -1;

        public readonly (long, bool, double) Flatten() => (Id, Prediction == "yes", ProbabilityYes!.Value);
    }

    private sealed record WrongCustomer(Guid Id, string Age, float Spent, string Twon, Tier Plan, bool IsNew, double? Since, float Scores);

    private sealed record WrongResult(int Id, Tier Prediction, double Probability, bool ProbabilityNo, double ProbabilityYess);

    private sealed record Tagged<T>(T Features, (int, string) Key, Uri Link, int Count);

    private sealed record Echoes(
        int Prediction,
        [property: AsColumn("prediction")] string Name,
        IReadOnlyList<double> Probability,
        [property: AsColumn("probability")] ReadOnlyMemory<float> Floats,
        (int, string) Key,
        [property: NotAColumn] string Note = "none")
    {
        public Uri? Link { get; init; }

        public int? Count { get; init; }
    }

    private sealed record Vectorised<T>(T Features);

    private sealed record Predicted<T>(T Prediction);

    private sealed record Estimate(double Prediction);

    private sealed record Truth(bool Prediction, double ProbabilityTrue);

    private sealed record Applicant(Tier Plan, bool EmpLoan);
}

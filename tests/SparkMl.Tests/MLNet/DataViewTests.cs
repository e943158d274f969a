using Microsoft.ML;
using Microsoft.ML.Data;
using SparkMl.MLNet;

namespace SparkMl.Tests.MLNet;

public class DataViewTests
{
    private const int Wide = 100_000;

    private static readonly DateTime Noon = new(2024, 2, 29, 12, 0, 0);

    private readonly MLContext _ml = new(seed: 1);
    private readonly List<string> _warnings = [];

    private Job Listening => new() { Warn = _warnings.Add };

    [Fact]
    public void Every_type_of_a_view_reaches_a_frame()
    {
        Frame frame = _ml.Data.LoadFromEnumerable([new Mixed()]).ToFrame(Listening);
        Row row = frame.Collect().Rows.Single();

        frame.Schema.ToString().Should().Be(
            "Ratio: number, Precise: number, Small: integer, Id: integer, Count: integer, Flag: boolean, Name: text, Blank: text, " +
            "Clock: timestamp, Instant: timestamp, Span: number, Code: integer, NoCode: integer, Bits: vector[2], Words: tokens");
        (row.GetNumber("Ratio"), row.GetNumber("Precise"), row.GetNumber("Span")).Should().Be((0.1f, 0.1, 90));
        (row.GetInteger("Small"), row.GetInteger("Id"), row.GetInteger("Count")).Should().Be((-3, long.MaxValue, 7));
        (row.GetBoolean("Flag"), row.GetText("Blank"), row.GetInteger("Code"), row.GetInteger("NoCode")).Should().Be((true, null, 4, null));
        row.GetText("Name").Should().BeSameAs(new Mixed().Name);
        row.GetDateTime("Clock").Should().Be(Noon);
        row.GetDateTimeOffset("Instant").Should().Be(new Mixed().Instant);
        row.GetVector("Bits").Should().Equal(0, 1);
        row.GetTokens("Words").Should().Equal("a", "b");
        _warnings.Should().Equal("Column 'Ragged' is left out, since its vectors have no fixed length.");
    }

    [Fact]
    public void Keys_become_their_values_and_slots_keep_their_names()
    {
        IDataView towns = Frame.FromColumns(("town", new[] { "Zug", null, "Bern" }), ("size", new[] { 7.0, 5, 7 })).ToDataView();
        IDataView encoded = _ml.Transforms.Categorical.OneHotEncoding("hot", "town")
            .Append(_ml.Transforms.Conversion.MapValueToKey("town"))
            .Append(_ml.Transforms.Conversion.MapValueToKey("size"))
            .Fit(towns).Transform(towns);

        Frame frame = encoded.ToFrame();

        frame.Schema.Names.Should().BeEquivalentTo("town", "size", "hot");
        frame.ToTexts("town").Should().Equal("Zug", null, "Bern");
        frame.ToNumbers("size").Should().Equal(7, 5, 7);
        frame.Schema["hot"].Slots!.Select(slot => slot.Name).Should().Equal("Zug", "Bern");
        frame.ToVectors("hot").SelectMany(vector => vector).Should().Equal(1, 0, 0, 0, 0, 1);
        frame.ToDataView().Schema["hot"].SlotNames().Should().Equal("Zug", "Bern");
    }

    [Fact]
    public void A_pass_takes_one_cursor_on_the_columns_that_it_needs()
    {
        double[] numbers = [.. Enumerable.Range(0, 100_000).Select(i => (double)i)];
        var view = new WatchedView(Frame.FromColumns(("a", numbers), ("b", numbers)).ToDataView());
        var job = new Job { Engine = new LocalEngine(threads: 4) };

        Frame frame = view.ToFrame(job);

        view.Cursors.Should().BeEmpty();
        frame.PartitionCount.Should().Be(4);
        frame.ToNumbers("b", job).SequenceEqual(numbers).Should().BeTrue();
        frame.ToNumbers("a", job).SequenceEqual(numbers).Should().BeTrue();
        view.Cursors.Should().Equal("b", "a");
    }

    [Fact]
    public void Sparse_vectors_stay_sparse_in_both_directions()
    {
        SparseVector[] vectors = [.. Enumerable.Range(0, 100).Select(i => new SparseVector(Wide, [i, Wide - 1], [i + 1, 0.5]))];
        IDataView view = new WatchedView(Frame.FromColumns(("v", vectors)).ToDataView());

        VBuffer<float> last = view.Read<VBuffer<float>>("v")[^1];
        Frame frame = view.ToFrame();

        last.GetIndices().ToArray().Should().Equal(99, Wide - 1);
        last.GetValues().ToArray().Should().Equal(100, 0.5f);
        frame.PartitionCount.Should().Be(1);
        frame.Collect().Numbers("v").StoredValues.Should().Be(200);
        frame.ToSparseVectors("v")[7].Values.ToArray().Should().Equal(8, 0.5);
    }

    [Theory]
    [InlineData(1, "fewer")]
    [InlineData(3, "more")]
    public void A_view_whose_rows_change_is_refused(int later, string comparison)
    {
        int rowCount = 2;
        IEnumerable<Pair> Rows()
        {
            for (int i = 0; i < rowCount; i++)
            {
                yield return new Pair([1, 2]);
            }
        }

        Frame frame = _ml.Data.LoadFromEnumerable(Rows()).ToFrame();
        rowCount = later;

        frame.Invoking(one => one.Collect()).Should().Throw<BadDataException>().WithMessage($"*had 2 rows, but now has {comparison}.*");
    }

    [Fact]
    public void A_vector_of_another_length_is_named_with_its_row() =>
        _ml.Data.LoadFromEnumerable([new Pair([1, 2]), new Pair([1, 2, 3])]).ToFrame().Invoking(frame => frame.Collect())
            .Should().Throw<BadDataException>()
            .WithMessage("Row 2: column 'Values' must hold vectors of length 2, but holds one of length 3.");

    [Fact]
    public void Every_type_of_a_frame_reaches_a_view()
    {
        Frame frame = Frame.FromColumns(
            ("number", new[] { 0.1, double.NaN }),
            ("count", new int?[] { 16_777_217, null }),
            ("id", new[] { 16_777_217, 2 }),
            ("long", new[] { long.MaxValue, 2 }),
            ("flag", new bool?[] { true, null }),
            ("text", new[] { "a", null }),
            ("date", new[] { new DateOnly(2024, 2, 29), DateOnly.MinValue }),
            ("time", new[] { new TimeOnly(1, 30), TimeOnly.MinValue }),
            ("instant", new[] { new DateTimeOffset(Noon, TimeSpan.FromHours(2)), DateTimeOffset.UnixEpoch }),
            ("tokens", new[] { new[] { "a", "b" }, [] }),
            ("vector", new[,] { { 0.1, 2 }, { 3, 4 } }));

        IDataView view = frame.ToDataView(exact: ["ID"], Listening);

        view.Read<float>("number").Should().Equal(0.1f, float.NaN);
        view.Read<float>("count").Should().Equal(16_777_216, float.NaN);
        view.Read<long>("id").Should().Equal(16_777_217, 2);
        view.Read<long>("long").Should().Equal(long.MaxValue, 2);
        view.Read<bool>("flag").Should().Equal(true, false);
        view.Read<bool>("flag").Should().Equal(true, false);
        view.ReadTexts("text").Should().Equal("a", "");
        view.Read<DateTime>("date").Should().Equal(Noon.Date, DateTime.MinValue);
        view.Read<TimeSpan>("time").Should().Equal(TimeSpan.FromMinutes(90), TimeSpan.Zero);
        view.Read<DateTimeOffset>("instant").Select(instant => instant.Hour).Should().Equal(10, 0);
        view.Read<VBuffer<ReadOnlyMemory<char>>>("tokens").Select(tokens => string.Concat(tokens.DenseValues())).Should().Equal("ab", "");
        view.ReadVectors("vector")[0].Should().Equal(0.1f, 2);
        frame.ToDataView(exact: ["vector"]).Read<VBuffer<double>>("vector")[0].DenseValues().Should().Equal(0.1, 2);
        view.ToFrame().Should().BeSameAs(frame);
        _warnings.Should().SatisfyRespectively(
            rounded => rounded.Should().StartWith("Column 'count' has whole numbers that a float rounds."),
            missing => missing.Should().Be("Column 'flag' has missing values, which ML.NET's Boolean cannot hold. They become false."));
    }

    [Fact]
    public void A_cursor_computes_only_its_active_columns_and_numbers_its_rows()
    {
        Frame frame = Frame.FromArrays(new[,] { { 1.0 }, { double.NaN }, { 3 }, { 4 } }, new[] { 1, 2, 3, 4 });
        Transformer failing = new KnnClassifier { K = 1 }.Fit(frame.DropMissing(), Views.Quiet);
        IDataView view = failing.Transform(frame.Repartition(4).Where("label <> 3")).ToDataView(job: Views.Quiet);
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema["label"]]);
        ValueGetter<DataViewRowId> getId = cursor.GetIdGetter();
        List<(long, ulong)> places = [];
        while (cursor.MoveNext())
        {
            DataViewRowId id = default;
            getId(ref id);
            places.Add((cursor.Position, id.Low));
        }

        places.Should().Equal((0, 0), (1, 1), (2, 2));
        (cursor.MoveNext(), cursor.Position, view.GetRowCount()).Should().Be((false, -1, null));
        view.Read<float>("label").Should().Equal(1, 2, 4);
        view.Invoking(one => one.Read<float>("prediction")).Should().Throw<BadDataException>().WithMessage("*Row 2*");
        cursor.Invoking(one => one.GetGetter<float>(view.Schema["prediction"])).Should().Throw<ArgumentOutOfRangeException>();
        cursor.Invoking(one => one.GetGetter<int>(view.Schema["label"])).Should().Throw<InvalidOperationException>();
    }

    public sealed record Pair([property: VectorType(2)] float[] Values);

    public sealed class Mixed
    {
        public float Ratio { get; set; } = 0.1f;

        public double Precise { get; set; } = 0.1;

        public sbyte Small { get; set; } = -3;

        public long Id { get; set; } = long.MaxValue;

        public ulong Count { get; set; } = 7;

        public bool Flag { get; set; } = true;

        public string Name { get; set; } = "Bern";

        public string Blank { get; set; } = "";

        public DateTime Clock { get; set; } = Noon;

        public DateTimeOffset Instant { get; set; } = new(Noon, TimeSpan.FromHours(2));

        public TimeSpan Span { get; set; } = TimeSpan.FromSeconds(90);

        // ML.NET makes the key 5 of this, and the key 0 of a number beyond the count.
        [KeyType(10)]
        public byte Code { get; set; } = 4;

        [KeyType(10)]
        public uint NoCode { get; set; } = 99;

        [VectorType(2)]
        public bool[] Bits { get; set; } = [false, true];

        public string[] Words { get; set; } = ["a", "b"];

        public float[] Ragged { get; set; } = [1];
    }
}

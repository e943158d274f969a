using System.Collections.Immutable;
using System.Numerics;

namespace SparkMl.Tests;

public class ToObjectsTests
{
    [Flags]
    private enum Rights : ulong
    {
        Read = 1,
        Write = 2,
        Own = 1UL << 63,
    }

    private enum Trade
    {
        BlueCollar = 1,
        Admin = 2,
    }

    [Fact]
    public void Values_come_back_from_a_frame_as_they_went_in()
    {
        RoundTrip(0.1, double.NaN, double.NegativeInfinity);
        RoundTrip<float?>(0.1f, null);
        RoundTrip(19.99m, -3m);
        RoundTrip((Half)0.1);
        RoundTrip<long?>(long.MaxValue, (1L << 53) + 1, null, -4);
        RoundTrip(ulong.MaxValue, 1UL);
        RoundTrip(BigInteger.Pow(10, 30), -1);
        RoundTrip<bool?>(true, false, null);
        RoundTrip<string?>("a", "", null, "NA");
        RoundTrip<Trade?>(Trade.Admin, null, Trade.BlueCollar);
        RoundTrip(Rights.Read | Rights.Own, Rights.Write);
        RoundTrip('x', 'é');
        RoundTrip(new Guid("0f8fad5b-d9cb-469f-a165-70867728950e"));
        RoundTrip(TimeSpan.FromHours(30.5));
        RoundTrip<DateOnly?>(DateOnly.MinValue, new DateOnly(2024, 2, 29), null);
        RoundTrip(new TimeOnly(13, 30, 1, 2, 3));
        RoundTrip(DateTime.MaxValue, new DateTime(2024, 1, 5));
        RoundTrip<float[]?>([1, 0.1f], null, [float.NaN, 2]);
        RoundTrip<List<int>?>([1, 2], null);
        RoundTrip<ImmutableArray<double>>([1, 2], [3, 4]);
        RoundTrip<string[]?>(["a", "b"], [], null);
    }

    [Fact]
    public void Offsets_kinds_and_sparse_vectors_come_back()
    {
        var instant = new DateTimeOffset(2024, 1, 5, 13, 30, 0, TimeSpan.FromHours(2));
        Frame instants = Frame.FromColumns(("value", new[] { instant }));
        Frame vectors = Frame.FromColumns(("value", new SparseVector?[] { new(1_000_000, [17], [3]), null }));

        instants.ToObjects<Box<DateTimeOffset>>()[0].Value.Should().BeExactly(instant);
        instants.ToObjects<Box<DateTime>>()[0].Value.Should().Be(instant.UtcDateTime).And.BeIn(DateTimeKind.Utc);
        instants.ToObjects<Box<TimeOnly>>()[0].Value.Should().Be(new TimeOnly(11, 30));
        vectors.ToObjects<Box<SparseVector?>>().Select(box => box.Value?.Positions.ToArray().Single()).Should().Equal(17, null);
    }

    [Fact]
    public void A_file_fills_members_by_loose_names()
    {
        Frame table = Csv("unused,zip,job,day_of_birth,emp.var.rate,paid,housing", "x,007,blue-collar,05.01.2024,1.5,\"$1,200.50\",yes",
            "y,NA,admin.,31.01.2024,NA,-,no");

        table.ToObjects<Person>().Should().Equal(
            new Person("007", Trade.BlueCollar, new DateOnly(2024, 1, 5), 1.5, 1200.50m, true),
            new Person(null, Trade.Admin, new DateOnly(2024, 1, 31), null, null, false));
    }

    [Fact]
    public void A_member_may_name_its_column_or_a_position()
    {
        Frame frame = Frame.FromObjects([new Named(2, [5, 6])]);

        frame.Schema.Names.Should().Equal("a b", "Features");
        frame.ToObjects<Picked>().Should().Equal(new Picked(2, 6));
    }

    [Fact]
    public void Errors_name_the_row_and_the_column()
    {
        Frame numbers = Csv("n,value", "1,1", "2,2", "3,", "4,1.5", "5,300", "6,7").Repartition(2);
        string Error<T>(Frame frame) => frame.Invoking(it => it.ToObjects<T>()).Should().Throw<BadDataException>().Which.Message;

        Error<Box<int>>(numbers.Where("n > 1")).Should().Be("Row 3: column 'value' is missing, but Int32 Value cannot be null.");
        Error<Word>(numbers).Should().Be("Row 3: column 'value' is missing, but String Value cannot be null.");
        Error<Box<int?>>(numbers).Should().Be("Row 4: column 'value' must hold integers, but holds '1.5'.");
        Error<Box<byte>>(numbers.Where("n > 4")).Should().Be("Row 5: column 'value' holds '300', which is no Byte.");
        Error<Box<Trade>>(numbers.Where("n > 5")).Should().Be("Row 6: column 'value' holds '7', which is no Trade.");
        Error<Box<bool>>(numbers).Should().Be("Row 2: column 'value' holds '2', which is no Boolean.");
        Error<Box<Trade>>(Csv("value", "admin", "cook")).Should().Be("Row 2: column 'value' holds 'cook', which is no Trade.");
    }

    [Fact]
    public void One_error_lists_all_members_that_cannot_be_filled() =>
        Csv("zipp,job,day_of_birth,emp.var.rate,emp_var_rate,paid,housing", "1,a,b,1,2,c,yes").Invoking(it => it.ToObjects<Person>())
            .Should().Throw<SchemaException>().Which.Message.Split('\n').Should().Equal(
                "The rows cannot be made into Person:",
                "- Person.Zip has no column. The nearest name is 'zipp'.",
                "- The column 'day_of_birth' holds text, but Person has DateOnly DayOfBirth.",
                "- Person.EmpVarRate has no column. It could be any of 'emp.var.rate', 'emp_var_rate'.",
                "- The column 'paid' holds text, but Person has Decimal? Paid.");

    [Fact]
    public void A_constructor_that_checks_its_arguments_is_run() =>
        Csv("value", "-1").Invoking(it => it.ToObjects<Positive>()).Should().Throw<ArgumentOutOfRangeException>();

    private static void RoundTrip<T>(params T[] values)
    {
        Box<T>[] boxes = Array.ConvertAll(values, value => new Box<T>(value));
        Frame.FromObjects(boxes).ToObjects<Box<T>>().Should().BeEquivalentTo(boxes, options => options.WithStrictOrdering());
    }

    private static Frame Csv(params string[] lines) =>
        Frame.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', lines))));

    private sealed record Box<T>(T Value);

    private sealed record Word(string Value);

    private sealed record Positive(int Value)
    {
        public int Value { get; init; } = Value > 0 ? Value : throw new ArgumentOutOfRangeException(nameof(Value));
    }

    private sealed record Person(string? Zip, Trade Job, DateOnly DayOfBirth, double? EmpVarRate, decimal? Paid, bool Housing);

    private sealed record Named([property: AsColumn("a b")] int Count, double[] Features);

    private sealed record Picked([property: AsColumn("a b")] long Number, float Features1);
}

namespace SparkMl.Metrics.Tests;

/// <summary>An accumulator that was written and read back goes on exactly as the original does.</summary>
public class TransferTests
{
    [Fact]
    public void A_matrix_keeps_unused_labels_weights_and_unanswered_rows()
    {
        var matrix = new ConfusionMatrix<string>(["unused"]);
        matrix.Add("b", "a", 0.1);
        matrix.Add("a", "a");
        matrix.Add("b", null, 3);

        ConfusionMatrix<string> copy = Transfer(
            writer => matrix.Write(writer, writer.Write), reader => ConfusionMatrix<string>.Read(reader, reader.ReadString));

        copy.Labels.Should().Equal("a", "b", "unused");
        copy.Report().ToString().Should().Be(matrix.Report().ToString());
        (copy["b", "a"], copy.Report().Unanswered, copy.Report().TotalWeight).Should().Be((1, 1, 4.1));
    }

    [Fact]
    public void Relabelling_counts_labels_together_and_asks_in_order_of_arrival()
    {
        var matrix = new ConfusionMatrix<string>();
        matrix.Add(["b", "A", "a"], ["B", "a", "b"]);
        List<string> asked = [];
        var merged = new ConfusionMatrix<string>();

        merged.Merge(matrix, label =>
        {
            asked.Add(label);
            return label.ToUpperInvariant();
        });

        asked.Should().Equal("b", "B", "A", "a");
        (merged["B", "B"], merged["A", "A"], merged["A", "B"]).Should().Be((1, 1, 1));
        merged.Invoking(it => it.Merge(matrix, _ => null!)).Should().Throw<ArgumentException>();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.3)]
    public void Curves_losses_and_errors_keep_every_digit(double weight)
    {
        var random = new Random(1);
        var curves = new BinaryCurves { OfProbabilities = true };
        var loss = new LogLoss();
        var errors = new RegressionErrors();
        for (int row = 0; row < 200; row++)
        {
            curves.Add(row % 3 == 0, random.NextDouble(), row % 2 == 0 ? 1 : weight);
            loss.Add(random.NextDouble(), weight);
            errors.Add(1e9 + random.NextDouble(), 1e9, weight);
        }

        Transfer(curves.Write, BinaryCurves.Read).Roc().Should().Equal(curves.Roc());
        Transfer(loss.Write, LogLoss.Read).Should().BeEquivalentTo(new { loss.Value, Rows = 200 });
        Transfer(errors.Write, RegressionErrors.Read).Report().Should().Be(errors.Report());
    }

    [Fact]
    public void Curves_remember_a_missing_score()
    {
        var curves = new BinaryCurves();
        curves.Add([true, false], [double.NaN, 0.5]);

        Transfer(curves.Write, BinaryCurves.Read).Undefined.Values.Should().AllBe("a score is missing").And.NotBeEmpty();
    }

    private static T Transfer<T>(Action<BinaryWriter> write, Func<BinaryReader, T> read)
    {
        using var bytes = new MemoryStream();
        write(new BinaryWriter(bytes));
        bytes.Position = 0;
        T value = read(new BinaryReader(bytes));
        bytes.Position.Should().Be(bytes.Length);
        return value;
    }
}

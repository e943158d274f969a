namespace SparkMl.Tests;

public class VectorKernelTests
{
    private static IEnumerable<int> Lengths => Enumerable.Range(0, 140);

    [Fact]
    public void Conversions_equal_casts_at_every_length()
    {
        foreach (int length in Lengths)
        {
            double[] whole = Make.Values(length, i => (i * 37) % 256);
            double[] fractions = Make.Values(length, i => (i - 50) / 3.0);
            byte[] bytes = Conversions.ToArray<double, byte>(whole);
            float[] floats = Conversions.ToArray<double, float>(fractions);

            bytes.Should().Equal(whole.Select(value => (byte)value));
            floats.Should().Equal(fractions.Select(value => (float)value));
            Conversions.ToArray<byte, double>(bytes).Should().Equal(whole);
            Conversions.ToArray<byte, float>(bytes).Should().Equal(whole.Select(value => (float)value));
            Conversions.ToArray<float, double>(floats).Should().Equal(floats.Select(value => (double)value));
        }
    }

    [Theory]
    [InlineData(255, "Bytes")]
    [InlineData(256, "Floats")]
    [InlineData(-1, "Floats")]
    [InlineData(0.5, "Floats")]
    [InlineData(double.NaN, "Floats")]
    [InlineData(double.NegativeInfinity, "Floats")]
    [InlineData(0.1, "Doubles")]
    [InlineData(1e9 + 1, "Doubles")]
    [InlineData(1e300, "Doubles")]
    public void One_value_anywhere_decides_the_storage_and_nothing_is_lost(double odd, string storage)
    {
        for (int place = 0; place < 37; place++)
        {
            double[] values = Make.Values(37, i => i == place ? odd : i);
            NumericColumn column = NumericColumn.Compact(values);

            column.Storage.ToString().Should().Be(storage);
            column.ToArray().Should().Equal(values);
            column.FindBeyond(1e150).Should().Be(Math.Abs(odd) <= 1e150 ? null : (place, 0));
        }
    }

    [Fact]
    public void Vector_operations_equal_scalar_loops_at_every_length()
    {
        foreach (int length in Lengths)
        {
            (double[] a, double[] b) = (Make.Values(length, i => Math.Sin(i)), Make.Values(length, i => Math.Cos(i)));
            void Check(Action<double[]> kernel, Func<double, double, double> oracle)
            {
                double[] target = [.. a];
                kernel(target);
                target.Should().Equal(a.Zip(b, oracle));
            }

            Check(target => VectorOps.Add<double>(target, b), (x, y) => x + y);
            Check(target => VectorOps.Subtract<double>(target, b), (x, y) => x - y);
            Check(target => VectorOps.AddScaled<double>(target, b, 0.3), (x, y) => x + (0.3 * y));
            Check(target => VectorOps.AddSquares<double>(target, b, 0.3), (x, y) => x + (0.3 * y * y));
            Check(target => VectorOps.Scale<double>(target, 0.3), (x, _) => x * 0.3);
            Check(target => VectorOps.Multiply<double>(target, b), (x, y) => x * y);
            Check(target => VectorOps.Min<double>(target, b), Math.Min);
            Check(target => VectorOps.Max<double>(target, b), Math.Max);
            VectorOps.Dot(a, b).Should().BeApproximately(a.Zip(b, (x, y) => x * y).Sum(), 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Weighted_moments_equal_two_plain_passes_even_far_from_zero(SimdWidth width)
    {
        foreach (int length in Enumerable.Range(1, 19).Append(300))
        {
            var random = new Random(length);
            double[][] small = Make.Rows(1500, length, (_, position) => position == 0 ? 0.125 : random.Next(100));
            double[] weights = Make.Values(small.Length, row => row < 70 ? 0 : random.Next(3));
            NumericColumn shifted = Make.Column([.. small.Select(row => row.Select(value => value + 1e9).ToArray())]);

            Moments moments = Moments.Of(shifted, weights, new Cpu(1, width));

            moments.Count.Should().Be(weights.Count(weight => weight > 0));
            moments.Squares[0].Should().Be(0);
            for (int i = 0; i < length; i++)
            {
                double mean = small.Zip(weights, (row, weight) => weight * row[i]).Sum() / weights.Sum();
                double squares = small.Zip(weights, (row, weight) => weight * (row[i] - mean) * (row[i] - mean)).Sum();
                moments.Mean[i].Should().BeApproximately(mean + 1e9, 1e-5);
                moments.Squares[i].Should().BeApproximately(squares, 1e-7 * squares);
                moments.Min[i].Should().Be(small.Where((_, row) => weights[row] > 0).Min(row => row[i]) + 1e9);
                moments.Max[i].Should().Be(small.Where((_, row) => weights[row] > 0).Max(row => row[i]) + 1e9);
            }
        }
    }
}

namespace SparkMl.Tests;

/// <summary>The kernels that read rows in the type that they are stored in.</summary>
public class ScatterTests
{
    private static readonly (int Rows, int Width)[] Shapes =
        [.. Enumerable.Range(1, 50).Select(width => (1 + (width % 19), width)), (131, 97), (300, 7), (259, 203)];

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Deviations_and_their_products_equal_the_scalar_loop_bit_for_bit(SimdWidth simd)
    {
        var cpu = new Cpu(3, simd);
        foreach ((int rows, int width) in Shapes)
        {
            double[] values = Pixels(rows, width);
            double[] origin = Make.Values(width, i => 100 * Math.Sin(i));
            double[] deviations = Make.Values(values.Length, i => values[i] - origin[i % width]);
            double[] products = LowerProducts(deviations, width);
            foreach (NumericColumn vectors in Storages(values, width))
            {
                var read = new double[values.Length];
                Deviations.Read(vectors, 0, origin, read, cpu);

                read.SequenceEqual(deviations).Should().BeTrue($"{rows} x {width} {vectors.Storage} must be read exactly");
                Scatter(vectors, origin, cpu).SequenceEqual(products).Should().BeTrue($"{rows} x {width} {vectors.Storage} must match");
                Scatter(vectors, origin, cpu.Alone).SequenceEqual(products).Should().BeTrue("one thread must give the same");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Bytes_are_scattered_in_integers_to_the_same_sums(SimdWidth simd)
    {
        foreach ((int rows, int width) in Shapes.Append((1030, 70)))
        {
            double[] values = Pixels(rows, width);
            double[] mean = Make.Values(width, i => 127 + (100 * Math.Sin(i)));
            int[] positions = [.. Enumerable.Range(0, width).Where(i => i % 9 != 4).Reverse()];
            double[] picked = [.. values.Chunk(width).SelectMany(row => positions.Select(i => row[i] - mean[i]))];
            double[] expected = LowerProducts(picked, positions.Length);
            foreach (NumericColumn vectors in Storages(values, width))
            {
                var triangle = new double[expected.Length];
                ByteScatter.Sum(vectors, mean, positions, triangle, new Cpu(1, simd));

                triangle.Zip(expected, (a, b) => Math.Abs(a - b)).Max().Should().BeLessThan(1e-9 * rows, $"{rows} x {width} must match");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Moments_are_right_in_any_storage_with_or_without_weights(SimdWidth simd)
    {
        foreach ((int rows, int width) in Shapes)
        {
            double[] values = Pixels(rows, width);
            foreach (double[] weights in new[] { Make.Values(rows, _ => 1), Make.Values(rows, row => (rows - row) % 3 / 2.0) })
            {
                double[] Of(int i) => [.. Enumerable.Range(0, rows).Select(row => values[(row * width) + i])];
                double Sum(int i, Func<double, double> term) => Of(i).Zip(weights, (value, weight) => weight * term(value)).Sum();
                double[] mean = Make.Values(width, i => Sum(i, value => value) / weights.Sum());
                double[] expected =
                [
                    .. mean,
                    .. Make.Values(width, i => Sum(i, value => Math.Pow(value - mean[i], 2))),
                    .. Make.Values(width, i => Of(i).Where((_, row) => weights[row] > 0).Min()),
                    .. Make.Values(width, i => Of(i).Where((_, row) => weights[row] > 0).Max()),
                ];
                foreach (NumericColumn vectors in Storages(values, width))
                {
                    var moments = Moments.Of(vectors, weights, new Cpu(1, simd));

                    double[] actual = [.. moments.Mean, .. moments.Squares, .. moments.Min, .. moments.Max];
                    actual.Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-9 * rows);
                }
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(255)]
    public void The_most_rows_of_the_largest_bytes_overflow_no_integer(double mean)
    {
        const int Rows = 1 << 15;
        const int Width = 32;
        var bytes = new byte[Rows * Width];
        Array.Fill(bytes, (byte)(255 - mean));
        NumericColumn vectors = NumericColumn.Of(bytes, Width);
        var triangle = new double[Width * (Width + 1) / 2];

        ByteScatter.Sum(vectors, Make.Values(Width, _ => mean), [.. Enumerable.Range(0, Width)], triangle, Cpu.Serial);
        var moments = Moments.Of(vectors, [], Cpu.Serial);

        triangle.Distinct().Should().Equal(255.0 * 255 * Rows);
        moments.Mean.ToArray().Distinct().Should().Equal(255 - mean);
        moments.Squares.ToArray().Distinct().Should().Equal(0.0);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1e200)]
    public void A_bad_value_anywhere_stops_a_fit_and_is_located(double bad)
    {
        // The widest rows have their moments summed from the values other than 0.
        foreach ((int row, int position, int width) in new[] { (0, 0, 37), (7, 20, 37), (499, 36, 37), (9, 1, 3), (300, 1000, 1024) })
        {
            var rows = new double[500, width];
            rows[row, position] = bad;

            Action fit = () => new Pca { K = 2 }.Fit(Frame.FromArrays(rows));

            fit.Should().Throw<BadDataException>().WithMessage($"*ow {row + 1}*");
        }
    }

    private static double[] Pixels(int rows, int width)
    {
        var random = new Random(width);
        return Make.Values(rows * width, _ => Math.Clamp(random.Next(-100, 300), 0, 255));
    }

    private static NumericColumn[] Storages(double[] values, int width)
    {
        NumericColumn bytes = NumericColumn.Of(Array.ConvertAll(values, value => (byte)value), width);
        NumericColumn floats = NumericColumn.Of(Array.ConvertAll(values, value => (float)value), width);
        int cut = bytes.RowCount / 2;
        var stacked = new StackedColumn([floats.Slice(0, cut), bytes.Slice(cut, bytes.RowCount - cut)]);
        return [bytes, floats, NumericColumn.Of(values, width), NonZeros.Compress(bytes), stacked];
    }

    private static double[] Scatter(NumericColumn vectors, double[] origin, Cpu cpu)
    {
        var triangle = new double[vectors.Width * (vectors.Width + 1) / 2];
        using var sum = new ScatterSum(vectors.Width, cpu);
        sum.Add(vectors, origin);
        sum.CopyTo(triangle);
        return triangle;
    }

    private static double[] LowerProducts(double[] rows, int width)
    {
        var triangle = new double[width * (width + 1) / 2];
        for (int start = 0; start < rows.Length; start += width)
        {
            for (int i = 0, at = 0; i < width; i++)
            {
                for (int j = 0; j <= i; j++, at++)
                {
                    triangle[at] = double.MultiplyAddEstimate(rows[start + i], rows[start + j], triangle[at]);
                }
            }
        }

        return triangle;
    }
}

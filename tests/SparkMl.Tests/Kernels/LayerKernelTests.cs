using System.Numerics;

namespace SparkMl.Tests;

/// <summary>The kernels that train networks, each against a scalar loop that adds in the promised order.</summary>
public class LayerKernelTests
{
    private static readonly int[] Lengths = [1, 3, 8, 15, 17, 40, 65, 128];

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void A_padded_product_is_one_chain_of_multiply_adds(SimdWidth width)
    {
        foreach (int columns in Lengths)
        {
            for (int rows = 1; rows <= 14; rows++)
            {
                AssertProduct<float>(rows, 1 + (rows * columns % 9), columns, width);
            }
        }

        AssertProduct<float>(13, 1100, 700, width);
        AssertProduct<float>(14, 301, 100, width);
        AssertProduct<double>(11, 600, 37, width);
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Dots_are_summed_in_the_chains_of_a_cache_line(SimdWidth width)
    {
        foreach (int length in Lengths)
        {
            for (int rows = 1; rows <= 11; rows++)
            {
                AssertDots<float>(rows, 1 + (rows * length % 19), length, width);
            }
        }

        AssertDots<float>(7, 150, 1000, width);
        AssertDots<double>(7, 21, 37, width);
    }

    [Fact]
    public unsafe void Lines_have_the_same_sums_without_vectors()
    {
        var random = new Random(1);
        double[] doubles = Make.Values(64, _ => random.Normal());
        float[] floats = Conversions.ToArray<double, float>(Make.Values(128, _ => random.Normal()));
        static void AssertSums<T>(T[] lines)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            var sums = new T[16];
            fixed (T* from = lines, to = sums)
            {
                LineSums.OfEight(from, to);
                LineSums.OneByOne(from, to + 8);
            }

            sums[..8].Should().Equal(sums[8..]);
        }

        AssertSums(doubles);
        AssertSums(floats);
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Rows_are_gathered_alike_from_any_storage(SimdWidth width)
    {
        foreach (int length in Lengths)
        {
            foreach (NumericColumn column in Storages(length))
            {
                AssertGathered<float>(column, width);
                AssertGathered<double>(column, width);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Stored_blocks_multiply_alike_in_any_storage(SimdWidth width)
    {
        foreach (int length in new[] { 1, 17, 64 })
        {
            foreach (NumericColumn column in Storages(length))
            {
                AssertBlocks<float>(column, [.. Enumerable.Range(0, column.RowCount)], width);
                AssertBlocks<double>(column, [.. Enumerable.Range(0, column.RowCount)], width);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void A_row_that_is_not_listed_need_not_be_finite(SimdWidth width)
    {
        NumericColumn column = NumericColumn.Of(Make.Values(60 * 5, i => i / 5 % 20 == 9 ? double.NaN : Math.Sin(i)), 5);

        AssertBlocks<float>(column, [.. Enumerable.Range(0, 60).Where(row => row % 20 != 9)], width);
    }

    [Fact]
    public void A_product_without_columns_changes_nothing()
    {
        using PaddedMatrix<float> factor = Draw<float>(3, 3, 1);
        using PaddedMatrix<float> result = Draw<float>(3, 3, 2);
        float[] before = result.Values.ToArray();

        new PaddedProduct<float>(SimdWidth.Scalar).Multiply(factor, factor.SliceColumns(0, 0), result.SliceColumns(0, 0));

        result.Values.ToArray().Should().Equal(before);
    }

    [Fact]
    public void Shapes_that_do_not_fit_are_refused()
    {
        using var wide = new PaddedMatrix<float>(2, 3);
        using StoredBlock<float> block = StoredBlock.Of<float>(NumericColumn.Of(new float[8], 4), 2, SimdWidth.Scalar);
        block.MoveTo([0, 1], 2, 1);

        FluentActions.Invoking(() => new PaddedProduct<float>(SimdWidth.Scalar).Multiply(wide, wide, wide))
            .Should().Throw<ArgumentException>();
        FluentActions.Invoking(() => RowDots.Multiply(wide, wide, wide, SimdWidth.Scalar)).Should().Throw<ArgumentException>();
        FluentActions.Invoking(() => block.Dot(wide, wide)).Should().Throw<ArgumentException>();
        FluentActions.Invoking(() => wide.SliceColumns(2, 2)).Should().Throw<ArgumentOutOfRangeException>();
    }

    private static NumericColumn[] Storages(int width)
    {
        const int Rows = 50;
        double[] values = Make.Values(Rows * width, i => i * 37 % 256);
        NumericColumn bytes = NumericColumn.Compact(values, width);
        NumericColumn doubles = NumericColumn.Of(Make.Values(Rows * width, i => Math.Sin(i)), width);
        return
        [
            bytes,
            doubles,
            NumericColumn.Of(Conversions.ToArray<double, float>(doubles.ToArray()), width),
            SparseColumn.Take(bytes, [.. Enumerable.Range(0, Rows)]),
            new StackedColumn([bytes.Slice(0, 7), doubles.Slice(7, Rows - 7)]),
        ];
    }

    private static PaddedMatrix<T> Draw<T>(int rows, int columns, int seed, double zeroShare = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(seed);
        var matrix = new PaddedMatrix<T>(rows, columns);
        matrix.Values.Clear();
        for (int row = 0; row < rows; row++)
        {
            foreach (ref T value in matrix.Row(row)[..columns])
            {
                value = T.CreateTruncating(random.NextDouble() < zeroShare ? 0 : random.NextDouble() - 0.5);
            }
        }

        return matrix;
    }

    private static T[] Cells<T>(int rows, int columns, Func<int, int, T> cell) =>
        [.. Enumerable.Range(0, rows * columns).Select(i => cell(i / columns, i % columns))];

    private static void AssertCells<T>(PaddedMatrix<T> matrix, T[] expected)
        where T : unmanaged => Assert.True(
            Cells(matrix.Rows, matrix.Columns, (row, column) => matrix.Row(row)[column]).SequenceEqual(expected),
            $"A {matrix.Rows} x {matrix.Columns} result of {typeof(T).Name} differs.");

    private static T Chain<T>(T sum, int length, Func<int, T> a, Func<int, T> b, int first = 0, int step = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = first; i < length; i += step)
        {
            sum = T.MultiplyAddEstimate(a(i), b(i), sum);
        }

        return sum;
    }

    private static T Dot<T>(int length, Func<int, T> a, Func<int, T> b)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int half = typeof(T) == typeof(float) ? 8 : 4;
        T[] sums = Cells(1, half, (_, i) => Chain(T.Zero, length, a, b, i, 2 * half) + Chain(T.Zero, length, a, b, half + i, 2 * half));
        while (sums.Length > 1)
        {
            sums = [.. sums.Chunk(2).Select(pair => pair[0] + pair[1])];
        }

        return sums[0];
    }

    private static void AssertProduct<T>(int rows, int depth, int columns, SimdWidth width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool transposes = (rows + columns) % 2 == 0;
        using PaddedMatrix<T> left = transposes ? Draw<T>(depth, rows, 1, zeroShare: 0.8) : Draw<T>(rows, depth, 1, zeroShare: 0.8);
        using PaddedMatrix<T> right = Draw<T>(depth, columns, 2);
        using PaddedMatrix<T> result = Draw<T>(rows, columns, 3);
        using PaddedMatrix<T> line = Draw<T>(1, columns, 4);
        PaddedMatrix<T> start = (rows % 3) switch { 0 => default, 1 => line, _ => result };
        T[] expected = Cells(rows, columns, (row, column) => Chain(
            start.Rows == 0 ? T.Zero : start.Row(row % start.Rows)[column],
            depth,
            i => transposes ? left.Row(i)[row] : left.Row(row)[i],
            i => right.Row(i)[column]));
        var ahead = new Lookahead();
        ahead.Restart(rows * depth * columns);
        ahead.Expect(NumericColumn.Of(new float[4000], 100), [5, 6, 7, 2, 30]);

        new PaddedProduct<T>(width, ahead) { TransposesLeft = transposes, SkipsZeros = depth % 2 == 0, Start = start }
            .Multiply(left, right, result);

        AssertCells(result, expected);
    }

    private static void AssertDots<T>(int leftRows, int rightRows, int length, SimdWidth width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using PaddedMatrix<T> left = Draw<T>(leftRows, length, 1);
        using PaddedMatrix<T> right = Draw<T>(rightRows, length, 2);
        using PaddedMatrix<T> result = Draw<T>(leftRows, rightRows, 3);

        RowDots.Multiply(left, right, result, width);

        AssertCells(result, Cells(leftRows, rightRows, (a, b) => Dot(length, i => left.Row(a)[i], i => right.Row(b)[i])));
    }

    private static void AssertGathered<T>(NumericColumn column, SimdWidth width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] rows = [49, 5, 6, 7, 8, 0, 30];
        using PaddedMatrix<T> terms = Draw<T>(2, column.Width, 1);
        using PaddedMatrix<T> result = Draw<T>(rows.Length, column.Width + 1, 2);
        T[] expected = Cells(rows.Length, column.Width + 1, (row, i) =>
            i == column.Width ? result.Row(row)[i] : (T.CreateTruncating(column[rows[row], i]) - terms.Row(0)[i]) * terms.Row(1)[i]);

        RowGather.Standardize<T>(column, rows, terms.Row(0), terms.Row(1), result, new Cpu(1, width));

        AssertCells(result, expected);
    }

    private static void AssertBlocks<T>(NumericColumn column, int[] rows, SimdWidth width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Outputs = 5;
        const int Capacity = 9;
        using PaddedMatrix<T> weights = Draw<T>(Outputs, column.Width, 1);
        using StoredBlock<T> block = StoredBlock.Of<T>(column, Capacity, width);
        for (int first = 0; first < rows.Length; first += Capacity)
        {
            int count = Math.Min(Capacity, rows.Length - first);
            using PaddedMatrix<T> scores = Draw<T>(Outputs, count, 2);
            using PaddedMatrix<T> sums = Draw<T>(Outputs, column.Width, 1);
            T Value(int row, int i) => T.CreateTruncating(column[rows[first + row], i]);

            block.MoveTo(rows.AsSpan(first), count, 2 * Outputs);
            block.Dot(weights, scores);
            block.AddTo(sums, scores);

            AssertCells(scores, Cells(Outputs, count, (output, row) => Dot(column.Width, i => weights.Row(output)[i], i => Value(row, i))));
            AssertCells(sums, Cells(Outputs, column.Width, (output, i) =>
                Chain(weights.Row(output)[i], count, row => scores.Row(output)[row], row => Value(row, i))));
        }
    }
}

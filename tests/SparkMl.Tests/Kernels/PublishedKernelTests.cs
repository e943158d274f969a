namespace SparkMl.Tests;

/// <summary>What the kernels owe to callers outside the library: the plain answer, or an exception for a misuse.</summary>
public class PublishedKernelTests
{
    private static readonly NumericColumn Pairs = NumericColumn.Of(new double[] { 1, 2, 3, 4.5 }, 2);

    [Fact]
    public void Binary_search_equals_the_frameworks_at_every_length()
    {
        for (int length = 0; length < 20; length++)
        {
            double[] ascending = Make.Values(length, i => 2 * i);
            for (int value = -1; value <= 2 * length; value++)
            {
                VectorOps.BinarySearch(ascending, value).Should().Be(Array.BinarySearch(ascending, (double)value));
            }
        }
    }

    [Theory]
    [InlineData(7, "Bytes")]
    [InlineData(0.5, "Floats")]
    [InlineData(0.1, "Doubles")]
    public void Joined_columns_hold_each_rows_values_in_the_widest_storage(double odd, string storage)
    {
        const int Rows = 300;
        NumericColumn vectors = NumericColumn.Compact(Make.Values(3 * Rows, i => i % 256), 3);
        NumericColumn numbers = NumericColumn.Compact(Make.Values(Rows, row => row == 200 ? odd : 1));

        NumericColumn joined = NumericColumn.Join(vectors, numbers);

        joined.Storage.ToString().Should().Be(storage);
        joined.ToArray().Should().Equal(
            Enumerable.Range(0, Rows).SelectMany(row => new[] { vectors[row, 0], vectors[row, 1], vectors[row, 2], numbers[row] }));
    }

    [Fact]
    public void Joining_keeps_mostly_empty_rows_sparse()
    {
        NumericColumn joined = NumericColumn.Join(NumericColumn.Sparse(100, [0, 1, 1], [42], [9]), Pairs);

        joined.Storage.Should().Be(Storage.Sparse);
        (joined[0, 42], joined[1, 42], joined[1, 101]).Should().Be((9.0, 0.0, 4.5));
    }

    [Fact]
    public void Memory_is_given_only_as_it_is_stored()
    {
        Pairs.Slice(1, 1).TryGetMemory(out ReadOnlyMemory<double> doubles).Should().BeTrue();
        doubles.ToArray().Should().Equal(3, 4.5);
        Pairs.TryGetMemory(out ReadOnlyMemory<float> _).Should().BeFalse();
    }

    [Fact]
    public void Types_without_a_kernel_are_refused_before_memory_is_touched()
    {
        Assert.Throws<NotSupportedException>(() => Conversions.ToArray<int, double>(new int[256]));
        Assert.Throws<NotSupportedException>(() => Conversions.ToArray<float, short>(new float[256]));
        Assert.Throws<InvalidCastException>(() => Pairs.Read<byte>(0, new byte[2]));
    }

    [Fact]
    public void Shapes_that_do_not_fit_are_refused()
    {
        Action[] misuses =
        [
            () => Conversions.Convert<double, float>(new double[64], new float[63]),
            () => VectorOps.AddToRows<double>(new double[4], []),
            () => VectorOps.SumRows<double>(new double[4], []),
            () => Moments.Of(Pairs, [1, 1, 1], Cpu.Serial),
            () => SymmetricEigen.Leading(new double[8], n: 3, count: 1, Cpu.Serial),
            () => SymmetricEigen.Leading(new double[9], n: 3, count: 4, Cpu.Serial),
            () => NumericColumn.Join(Pairs, Pairs.Slice(0, 1)),
            () => NumericColumn.Join(),
            () => Column.Concat([Pairs, NumericColumn.Of(new double[2])]),
            () => Column.Concat([Pairs, new TextColumn(new string?[2])]),
            () => Cpu.Serial.ForRanges(count: 5, length: 0, (_, _) => { }),
            () => RowRandom.Shuffle(seed: 1, index: 5, count: 5),
            () => RowRandom.Shuffle(seed: 1, first: 3, count: 5, new int[3]),
        ];

        misuses.Should().AllSatisfy(misuse => misuse.Should().Throw<ArgumentException>());
    }
}

using System.Numerics;

namespace SparkMl.Tests;

public class MatrixProductTests
{
    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Every_awkward_shape_equals_the_scalar_loop_bit_for_bit(SimdWidth width)
    {
        var cpu = new Cpu(1, width);
        for (int rows = 0; rows <= 15; rows++)
        {
            for (int columns = 0; columns <= 70; columns++)
            {
                AssertProduct<float>(rows, (rows + columns) % 7, columns, cpu);
                AssertProduct<double>(rows, (rows * columns) % 5, columns, cpu);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Blocks_and_threads_change_no_bit(SimdWidth width)
    {
        foreach ((int rows, int depth, int columns) in new[] { (131, 807, 97), (10, 900, 1100), (50, 513, 530), (1, 1700, 333) })
        {
            AssertProduct<float>(rows, depth, columns, new Cpu(3, width));
            AssertProduct<double>(rows, depth, columns, new Cpu(2, width));
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void The_gram_matrix_has_the_lower_triangle_of_the_full_product(SimdWidth width)
    {
        foreach (int columns in new[] { 1, 7, 33, 260 })
        {
            var random = new Random(columns);
            var matrix = new MatrixSpan<double>(Make.Values(450 * columns, _ => random.Normal()), 450, columns);
            (double[] gram, double[] full) = (new double[columns * columns], new double[columns * columns]);
            MatrixProduct.AddLowerGram(matrix, gram, new Cpu(3, width));
            MatrixProduct.Multiply(matrix.Transposed, matrix, full);

            Enumerable.Range(0, gram.Length).Where(i => i % columns <= i / columns && gram[i] != full[i]).Should().BeEmpty();
        }
    }

    [Theory]
    [MemberData(nameof(Make.Widths), MemberType = typeof(Make))]
    public void Skipping_zeros_changes_no_bit(SimdWidth width)
    {
        foreach (double zeros in new[] { 0.5, 0.95, 1 })
        {
            for (int rows = 1; rows <= 25; rows++)
            {
                AssertProduct<float>(rows, 14 + rows, 3 * rows, new Cpu(1, width), zeros);
                AssertProduct<double>(rows, 40 - rows, 2 * rows, new Cpu(1, width), zeros);
            }
        }

        AssertProduct<float>(131, 807, 97, new Cpu(3, width), zeros: 0.9);
        AssertProduct<float>(13, 512, 20, new Cpu(1, width), zeros: 0.01);
    }

    [Fact]
    public void Shapes_that_disagree_and_overlapping_memory_are_refused()
    {
        var values = new double[4];
        Action wrongShape = () => MatrixProduct.Multiply<double>(new(values, 2, 2), new MatrixSpan<double>(values, 4, 1), new double[2]);
        Action overlap = () => MatrixProduct.Multiply<double>(new(values, 2, 2), new MatrixSpan<double>(new double[4], 2, 2), values);

        wrongShape.Should().Throw<ArgumentException>().WithMessage("*2 x 2*4 x 1*");
        overlap.Should().Throw<ArgumentException>().WithMessage("*overlap*");
    }

    private static void AssertProduct<T>(int rows, int depth, int columns, Cpu cpu, double zeros = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random((rows * 1000) + columns);
        T[] Draw(int count) => Array.ConvertAll(Make.Values(count, _ => random.NextDouble() - 0.5), T.CreateChecked);
        (T[] a, T[] b, T[] start) = (Draw(rows * depth), Draw(depth * columns), Draw(rows * columns));
        a = Array.ConvertAll(a, value => random.NextDouble() < zeros ? T.Zero : value);
        for (int variant = 0; variant < 8; variant++)
        {
            (bool flipA, bool flipB, bool add) = ((variant & 1) != 0, (variant & 2) != 0, (variant & 4) != 0);
            T[] expected = add ? [.. start] : new T[start.Length];
            for (int i = 0; i < expected.Length; i++)
            {
                (int row, int column) = Math.DivRem(i, columns);
                for (int k = 0; k < depth; k++)
                {
                    T fromA = a[flipA ? (k * rows) + row : (row * depth) + k];
                    expected[i] = T.MultiplyAddEstimate(fromA, b[flipB ? (column * depth) + k : (k * columns) + column], expected[i]);
                }
            }

            MatrixSpan<T> left = flipA ? new MatrixSpan<T>(a, depth, rows).Transposed : new(a, rows, depth);
            MatrixSpan<T> right = flipB ? new MatrixSpan<T>(b, columns, depth).Transposed : new(b, depth, columns);
            left = left with { HasManyZeros = zeros > 0 };
            (T[] direct, T[] packed) = ([.. start], [.. start]);
            MatrixProduct.Multiply(left, right, direct, cpu, add);
            MatrixProduct.Multiply(left, new PackedMatrix<T>(right, cpu), packed, cpu, add);

            (direct.SequenceEqual(expected), packed.SequenceEqual(expected))
                .Should().Be((true, true), $"{rows} x {depth} x {columns} of {typeof(T).Name}, variant {variant}, must match");
        }
    }
}

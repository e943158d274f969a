using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Copies sequences of numbers into columns of vectors; see <see cref="ClrConverter" />.</summary>
internal static class ClrVectors
{
    private const int BlockValues = 1 << 12;

    public static (Field, Column) Dense<T>(string name, Array rows)
        where T : struct, INumberBase<T>
    {
        // The first vector tells the width. Each is looked at once, since a lazy one may not come again.
        double[] buffer = [];
        int first = 0;
        while (first < rows.Length && !TryWiden<T>(rows.GetValue(first), ref buffer))
        {
            first++;
        }

        int width = first < rows.Length ? buffer.Length : 1;
        double[] missing = [.. Enumerable.Repeat(double.NaN, width)];
        var values = new CompactBuilder(NumericColumn.CheckedSize(rows.Length, width));
        for (int row = 0; row < rows.Length; row++)
        {
            bool isPresent = row == first || (row > first && TryWiden<T>(rows.GetValue(row), ref buffer));
            double[] vector = isPresent ? buffer : missing;
            RequireWidth(name, row, vector.Length, width);
            values.Add(vector);
        }

        return ToColumn<T>(name, values, width);
    }

    [MethodImpl(Simd.Hot)]
    public static (Field, Column) Grid<T>(string name, Array grid)
        where T : struct, INumberBase<T>
    {
        var values = new CompactBuilder(grid.Length);
        var block = new double[Math.Min(BlockValues, grid.Length)];
        int count = 0;
        foreach (T value in (T[,])grid)
        {
            block[count++] = double.CreateTruncating(value);
            if (count == block.Length)
            {
                values.Add(block);
                count = 0;
            }
        }

        values.Add(block.AsSpan(0, count));
        return ToColumn<T>(name, values, grid.GetLength(1));
    }

    public static (Field, Column) Sparse(string name, Array rows)
    {
        SparseVector?[] vectors = [.. rows.Cast<SparseVector?>()];
        int width = vectors.OfType<SparseVector>().FirstOrDefault()?.Length ?? 1;
        long stored = vectors.Sum(vector => (long)(vector?.Values.Length ?? 1));
        var builder = new SparseBuilder(width, vectors.Length, NumericColumn.CheckedSize(stored, 1));
        for (int row = 0; row < vectors.Length; row++)
        {
            if (vectors[row] is { } vector)
            {
                RequireWidth(name, row, vector.Length, width);
                builder.Add(vector.AsRow());
            }
            else
            {
                // One NaN makes a vector missing, and does not cost its width.
                builder.Add(0, double.NaN);
            }

            builder.EndRow();
        }

        return (Field.Vector(name, width), builder.Build());
    }

    private static (Field, Column) ToColumn<T>(string name, CompactBuilder values, int width)
    {
        if (width == 0)
        {
            throw new BadDataException($"The vectors of column {Display.Quote(name)} are empty.");
        }

        VectorType type = typeof(T) == typeof(float) || typeof(T) == typeof(Half) ? ColumnType.FloatVector : ColumnType.Vector;
        return (Field.Vector(name, width).As(type), values.Build(width));
    }

    /// <summary>Puts a sequence into a buffer of exactly its length. False if it is missing.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryWiden<T>(object? sequence, ref double[] buffer)
        where T : struct, INumberBase<T>
    {
        if (!ClrSequences.TryView(sequence, out ReadOnlySpan<T> vector))
        {
            return sequence is not null && TryWidenNullable<T>(sequence, ref buffer);
        }

        Array.Resize(ref buffer, vector.Length);
        double[] numbers = buffer;
        for (int i = 0; i < vector.Length; i++)
        {
            numbers[i] = double.CreateTruncating(vector[i]);
        }

        return true;
    }

    private static bool TryWidenNullable<T>(object sequence, ref double[] buffer)
        where T : struct, INumberBase<T>
    {
        bool isPresent = ClrSequences.TryView(sequence, out ReadOnlySpan<T?> vector);
        buffer = Array.ConvertAll(vector.ToArray(), value => value is { } number ? double.CreateTruncating(number) : double.NaN);
        return isPresent;
    }

    private static void RequireWidth(string name, int row, int length, int width)
    {
        if (length != width)
        {
            throw new BadDataException(
                $"Row {Display.Count(row + 1)}: column {Display.Quote(name)} holds {Display.Count(length, "value")}, " +
                $"but the rows above hold {Display.Count(width)}.");
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Spark;

/// <summary>Makes columns of the next rows of a leaf.</summary>
internal static class LeafValues
{
    /// <summary>Numbers or vectors, with NaN for a null number. Null if a list has a gap or another length.</summary>
    [MethodImpl(Simd.Hot)]
    public static NumericColumn? ToNumbers<T>(LeafReader<T> reader, LeafShape leaf, int rows, int width)
        where T : unmanaged, INumberBase<T>
    {
        using var rented = new Rented<T>(LeafReader<T>.Batch);
        Span<T> batch = rented.Span;
        int length = rows * width;
        var numbers = new CompactBuilder(length);
        for (int at = 0, places; at < length; at += places)
        {
            places = reader.Read(batch[..Math.Min(batch.Length, length - at)], out int present);
            if (leaf.MostRepetitions > 0 && (present < places || !StartRowsEvenly(reader.Repetitions[..places], at, width)))
            {
                return null;
            }

            if (present == places)
            {
                Add<T>(batch[..places], numbers);
            }
            else
            {
                AddWithGaps<T>(batch, reader.Definitions[..places], leaf.PresentLevel, numbers);
            }
        }

        return numbers.Build(width);
    }

    /// <summary>A value for each row, and which rows are null, unless none is.</summary>
    [MethodImpl(Simd.Hot)]
    public static (T[] Values, bool[]? Missing) ToArray<T>(LeafReader<T> reader, LeafShape leaf, int rows)
        where T : unmanaged
    {
        T[] values = GC.AllocateUninitializedArray<T>(rows);
        bool[]? missing = null;
        for (int at = 0, places; at < rows; at += places)
        {
            places = reader.Read(values.AsSpan(at), out int present);
            if (present < places)
            {
                missing ??= new bool[rows];
                Spread(values.AsSpan(at, places), present, reader.Definitions, leaf.PresentLevel, missing.AsSpan(at));
            }
        }

        return (values, missing);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add<T>(ReadOnlySpan<T> values, CompactBuilder numbers)
        where T : unmanaged
    {
        if (typeof(T) == typeof(int))
        {
            numbers.Add(MemoryMarshal.Cast<T, int>(values));
        }
        else if (typeof(T) == typeof(long))
        {
            numbers.Add(MemoryMarshal.Cast<T, long>(values));
        }
        else if (typeof(T) == typeof(float))
        {
            numbers.Add(MemoryMarshal.Cast<T, float>(values));
        }
        else
        {
            numbers.Add(MemoryMarshal.Cast<T, double>(values));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static bool StartRowsEvenly(ReadOnlySpan<int> repetitions, int at, int width)
    {
        int starts = 0;
        for (int place = (width - (at % width)) % width; place < repetitions.Length; place += width)
        {
            if (repetitions[place] != 0)
            {
                return false;
            }

            starts++;
        }

        return repetitions.Count(0) == starts;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddWithGaps<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> definitions, int presentLevel, CompactBuilder numbers)
        where T : INumberBase<T>
    {
        using var spread = new Rented<double>(definitions.Length);
        Span<double> doubles = spread.Span;
        for (int place = 0, next = 0; place < doubles.Length; place++)
        {
            bool isPresent = definitions[place] == presentLevel;
            doubles[place] = isPresent ? double.CreateTruncating(values[next]) : double.NaN;
            next += isPresent ? 1 : 0;
        }

        numbers.Add(doubles);
    }

    /// <summary>Moves the first values to their places, and leaves zeros between them.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Spread<T>(Span<T> values, int present, ReadOnlySpan<int> definitions, int presentLevel, Span<bool> missing)
        where T : unmanaged
    {
        for (int place = values.Length - 1; place >= present; place--)
        {
            missing[place] = definitions[place] != presentLevel;
            present -= missing[place] ? 0 : 1;
            values[place] = missing[place] ? default : values[present];
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace SparkMl.Spark;

/// <summary>Goes through the values of one leaf, a batch at a time that stays in the cache until it is stored.</summary>
/// <remarks>A page holds only the values that are not null. Two levels beside each place tell if it has one, and if it starts a row.</remarks>
/// <param name="reader">The leaf's pages.</param>
/// <param name="listLength">The length that all its lists should have, or null if it holds a value per row.</param>
internal sealed class LeafValues<T>(ColumnReader<T> reader, int? listLength) : IDisposable
    where T : unmanaged, INumberBase<T>
{
    private const int Batch = 1 << 12;

    private readonly short _presentLevel = reader.ColumnDescriptor.MaxDefinitionLevel;
    private readonly Rented<short> _definitions = new(Batch);
    private readonly Rented<short> _repetitions = new(Batch);
    private readonly Rented<T> _values = new(Batch);

    /// <summary>The next rows, with NaN for null. Null if a list has a gap or another length.</summary>
    [MethodImpl(Simd.Hot)]
    public NumericColumn? ReadNumbers(int rows)
    {
        int width = listLength ?? 1;
        int length = rows * width;
        var numbers = new CompactBuilder(length);
        for (int at = 0, places; at < length; at += places)
        {
            places = Read(_values.Span[..Math.Min(Batch, length - at)], out int present);
            if (listLength is not null && (present < places || !StartsRowsEvenly(at, places, width)))
            {
                return null;
            }

            if (present == places)
            {
                Add(_values.Span[..places], numbers);
            }
            else
            {
                AddWithGaps(places, numbers);
            }
        }

        return numbers.Build(width);
    }

    /// <summary>The next rows of a leaf of 64-bit integers.</summary>
    [MethodImpl(Simd.Hot)]
    public WholeColumn ReadWholes(int rows)
    {
        long[] values = GC.AllocateUninitializedArray<long>(rows);
        bool[]? missing = null;
        for (int at = 0, places; at < rows; at += places)
        {
            Span<long> batch = values.AsSpan(at, Math.Min(Batch, rows - at));
            places = Read(MemoryMarshal.Cast<long, T>(batch), out int present);
            if (present < places)
            {
                missing ??= new bool[rows];
                Spread(batch[..places], present, missing.AsSpan(at));
            }
        }

        return new WholeColumn(values, missing);
    }

    public void Dispose()
    {
        _definitions.Dispose();
        _repetitions.Dispose();
        _values.Dispose();
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(ReadOnlySpan<T> values, CompactBuilder numbers)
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

    /// <summary>Goes on by as many places as there is room for, or to the end of a page, and returns how many those are.</summary>
    [MethodImpl(Simd.Inline)]
    private int Read(Span<T> values, out int present)
    {
        int places = (int)reader.ReadBatch(values.Length, _definitions.Span, _repetitions.Span, values, out long read);
        present = _presentLevel == 0 ? places : _definitions.Span[..places].Count(_presentLevel);
        return places > 0 && read == present ? places : throw ParquetErrors.WrongLength();
    }

    [MethodImpl(Simd.Hot)]
    private bool StartsRowsEvenly(int at, int places, int width)
    {
        ReadOnlySpan<short> repetitions = _repetitions.Span[..places];
        int starts = 0;
        for (int place = (width - (at % width)) % width; place < places; place += width)
        {
            if (repetitions[place] != 0)
            {
                return false;
            }

            starts++;
        }

        return repetitions.Count((short)0) == starts;
    }

    [MethodImpl(Simd.Hot)]
    private void AddWithGaps(int places, CompactBuilder numbers)
    {
        using var spread = new Rented<double>(places);
        Span<double> doubles = spread.Span;
        ReadOnlySpan<short> definitions = _definitions.Span;
        ReadOnlySpan<T> values = _values.Span;
        for (int place = 0, next = 0; place < doubles.Length; place++)
        {
            bool isPresent = definitions[place] == _presentLevel;
            doubles[place] = isPresent ? double.CreateTruncating(values[next]) : double.NaN;
            next += isPresent ? 1 : 0;
        }

        numbers.Add(doubles);
    }

    /// <summary>Moves the first values to their places.</summary>
    [MethodImpl(Simd.Hot)]
    private void Spread(Span<long> values, int present, Span<bool> missing)
    {
        ReadOnlySpan<short> definitions = _definitions.Span;
        for (int place = values.Length - 1; place >= present; place--)
        {
            missing[place] = definitions[place] != _presentLevel;
            present -= missing[place] ? 0 : 1;
            values[place] = missing[place] ? 0 : values[present];
        }
    }
}

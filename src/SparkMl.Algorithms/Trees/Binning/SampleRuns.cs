using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The distinct values of a sample in ascending order, and how often each occurs.</summary>
internal ref struct SampleRuns
{
    private const int Bytes = byte.MaxValue + 1;

    private readonly Rented<double> _values;
    private readonly Rented<int> _counts;
    private int _length;

    /// <summary>Counts some values, which it reorders, and some more zeros.</summary>
    [MethodImpl(Simd.Inline)]
    public SampleRuns(Span<double> sample, int zeros)
    {
        _values = new Rented<double>(sample.Length + 1);
        _counts = new Rented<int>(sample.Length + 1);
        if (sample.Length > Bytes && Conversions.NarrowestStorage(sample) == Storage.Bytes)
        {
            CountBytes(sample, zeros);
        }
        else
        {
            CountSorted(sample, zeros);
        }
    }

    /// <summary>How many values are NaN. They have no run.</summary>
    public int Missing { get; private set; }

    public readonly ReadOnlySpan<double> Values => _values.Span[.._length];

    public readonly ReadOnlySpan<int> Counts => _counts.Span[.._length];

    public readonly void Dispose()
    {
        _values.Dispose();
        _counts.Dispose();
    }

    // Zeros, which are most of an image or a sparse table, are counted without being sorted.
    [MethodImpl(Simd.Hot)]
    private void CountSorted(Span<double> sample, int zeros)
    {
        int others = 0;
        int missing = 0;
        foreach (double value in sample)
        {
            sample[others] = value;
            others += Math.Abs(value) > 0 ? 1 : 0;
            missing += double.IsNaN(value) ? 1 : 0;
        }

        Missing = missing;
        zeros += sample.Length - others - missing;
        Span<double> sorted = sample[..others];
        RadixSort.Sort(sorted, _values.Span);
        for (int start = 0, end; start < sorted.Length; start = end)
        {
            if (zeros > 0 && sorted[start] > 0)
            {
                Add(0, zeros);
                zeros = 0;
            }

            end = start + 1;
            while (end < sorted.Length && sorted[end] == sorted[start])
            {
                end++;
            }

            Add(sorted[start], end - start);
        }

        Add(0, zeros);
    }

    [MethodImpl(Simd.Hot)]
    private void CountBytes(ReadOnlySpan<double> sample, int zeros)
    {
        Span<int> counts = stackalloc int[Bytes];
        counts.Clear();
        counts[0] = zeros;
        foreach (double value in sample)
        {
            counts[double.ConvertToIntegerNative<int>(value)]++;
        }

        for (int value = 0; value < counts.Length; value++)
        {
            Add(value, counts[value]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Add(double value, int count)
    {
        if (count > 0)
        {
            _values.Span[_length] = value;
            _counts.Span[_length] = count;
            _length++;
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Shifts and scales each position of a vector: (x - origin) * scale.</summary>
/// <remarks>Positions with long tails can be compressed instead. Their origin is then 0, and their scale 1.</remarks>
internal sealed class Conditioner
{
    // An origin this many spreads from 0 costs floats 5 of their 24 bits.
    private const double MaxFloatOffset = 32;

    private readonly Bulk[] _compressed;

    public Conditioner(double[] origin, double[] scale, Bulk[]? compressed = null)
    {
        _compressed = compressed ?? [];
        Origin = origin;
        Scale = scale;
        FitsFloats = true;
        for (int i = 0; i < origin.Length && FitsFloats; i++)
        {
            FitsFloats = Math.Abs(origin[i]) < 1e20 && (scale[i] == 0 || (scale[i] is > 1e-20 and < 1e20 && !IsFar(i)));
        }
    }

    public double[] Origin { get; }

    public double[] Scale { get; }

    public int Width => Origin.Length;

    public IReadOnlyList<Bulk> Compressed => _compressed;

    /// <summary>Whether the origin is so near 0, beside the spread, that little is lost by subtracting it late, or in floats.</summary>
    public bool FitsFloats { get; }

    /// <summary>The scaling alone, which leaves zeros as they are.</summary>
    public Conditioner Unshifted => field ??= new(new double[Width], Scale, _compressed);

    /// <summary>What is left to add after <see cref="Unshifted" />: the conditioned vector of zeros.</summary>
    public double[] Shift => field ??= [.. Origin.Zip(Scale, (origin, scale) => -origin * scale)];

    /// <summary>The positions at which a 0 does not stay 0.</summary>
    public int[] Centered => field ??= Where(position => Origin[position] != 0 && Scale[position] != 0);

    private float[] FloatOrigin => field ??= Conversions.ToArray<double, float>(Origin);

    private float[] FloatScale => field ??= Conversions.ToArray<double, float>(Scale);

    /// <summary>Scales each position by the inverse of its spread, or to 0 if it has none.</summary>
    public static Conditioner FromSpreads(double[] origin, IEnumerable<double> spreads) =>
        new(origin, [.. spreads.Select(spread => spread > 1e-150 ? 1 / spread : 0)]);

    /// <summary>Centres the features if a model has an intercept, and scales them to a mean square of 1.</summary>
    /// <param name="features">Their moments.</param>
    /// <param name="center">Whether the origin is the mean instead of 0.</param>
    /// <param name="leastSpread">For each position, a spread below which it is not scaled up any further.</param>
    public static Conditioner Standardizing(Moments features, bool center, Func<int, double>? leastSpread = null)
    {
        Span<double> mean = features.Mean;
        double[] spreads = features.Deviations(sample: false);
        for (int i = 0; i < spreads.Length; i++)
        {
            double spread = center ? spreads[i] : double.Hypot(spreads[i], mean[i]);
            spreads[i] = spread > 0 ? Math.Max(spread, leastSpread?.Invoke(i) ?? 0) : 0;
        }

        return FromSpreads(center ? mean.ToArray() : new double[mean.Length], spreads);
    }

    public static Conditioner Identity(int width)
    {
        var ones = new double[width];
        Array.Fill(ones, 1);
        return new Conditioner(new double[width], ones);
    }

    /// <summary>A quarter of each position's range. Scaling a rarely set pixel by its deviation would make it drown out the rest.</summary>
    public static Func<int, double> QuarterRange(Moments features) => i => (features.Max[i] - features.Min[i]) / 4;

    public static Conditioner Read(StateReader state)
    {
        double[] origin = state.GetArray<double>("origin");
        return new Conditioner(origin, state.GetArray<double>("scale", origin.Length), Bulk.Read(state, origin.Length));
    }

    public StateWriter Save(StateWriter state) =>
        Bulk.Save(state.AddArray<double>("origin", Origin).AddArray<double>("scale", Scale), _compressed);

    /// <summary>Whether a position's origin lies so many spreads from 0 that it must be subtracted before any product.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsFar(int position) => Math.Abs(Origin[position]) * Scale[position] >= MaxFloatOffset;

    /// <summary>The positions that pass a test, in order.</summary>
    public int[] Where(Predicate<int> test)
    {
        List<int> positions = [];
        for (int position = 0; position < Width; position++)
        {
            if (test(position))
            {
                positions.Add(position);
            }
        }

        return [.. positions];
    }

    /// <summary>The same, but an origin within some spreads of 0 is taken as 0.</summary>
    public Conditioner CenteredOnlyBeyond(double spreads)
    {
        var origin = new double[Width];
        foreach (int position in Where(position => Math.Abs(Origin[position]) * Scale[position] > spreads))
        {
            origin[position] = Origin[position];
        }

        return new Conditioner(origin, Scale, _compressed);
    }

    /// <summary>The same, but with some positions centred and scaled by their bulk instead of by all their values.</summary>
    public Conditioner MeasuredBy(Bulk[] bulks, bool center, double leastSpread)
    {
        if (bulks.Length == 0)
        {
            return this;
        }

        double[] origin = [.. Origin];
        double[] scale = [.. Scale];
        foreach (Bulk bulk in bulks)
        {
            origin[bulk.Position] = center ? bulk.Center : 0;
            scale[bulk.Position] = 1 / Math.Max(center ? bulk.Spread : double.Hypot(bulk.Spread, bulk.Center), leastSpread);
        }

        return new Conditioner(origin, scale);
    }

    /// <summary>The same, but with some positions compressed. It is then no longer linear, and cannot be unfolded.</summary>
    public Conditioner Compressing(Bulk[] bulks)
    {
        double[] origin = [.. Origin];
        double[] scale = [.. Scale];
        foreach (Bulk bulk in bulks)
        {
            origin[bulk.Position] = 0;
            scale[bulk.Position] = 1;
        }

        return new Conditioner(origin, scale, bulks);
    }

    [MethodImpl(Simd.Hot)]
    public void Apply(Span<double> vector)
    {
        VectorOps.Standardize<double>(vector, Origin, Scale);
        foreach (Bulk bulk in _compressed)
        {
            vector[bulk.Position] = bulk.Compress(vector[bulk.Position]);
        }
    }

    /// <summary>Reads and conditions as many rows as fill <paramref name="destination" />.</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(NumericColumn vectors, int firstRow, Span<double> destination)
    {
        for (int start = 0; start < destination.Length; start += Width, firstRow++)
        {
            Span<double> vector = destination.Slice(start, Width);
            vectors.Read(firstRow, vector);
            Apply(vector);
        }
    }

    /// <summary>Reads and conditions the listed rows, into the starts of a matrix's rows.</summary>
    [MethodImpl(Simd.Hot)]
    public void Gather<T>(NumericColumn vectors, ReadOnlySpan<int> rows, in PaddedMatrix<T> destination, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(float) && !FitsFloats)
        {
            GatherThroughDoubles(vectors, rows, destination);
            return;
        }

        ReadOnlySpan<T> origin = typeof(T) == typeof(float) ? Cast<float, T>(FloatOrigin) : Cast<double, T>(Origin);
        ReadOnlySpan<T> scale = typeof(T) == typeof(float) ? Cast<float, T>(FloatScale) : Cast<double, T>(Scale);
        RowGather.Standardize(vectors, rows, origin, scale, destination, cpu);
        for (int i = 0; i < rows.Length && _compressed.Length > 0; i++)
        {
            ReadCompressed(vectors, rows[i], destination.Row(i));
        }
    }

    /// <summary>The map on raw vectors that equals the given one on conditioned vectors.</summary>
    /// <param name="parameters">A width x outputs matrix, row after row, followed by one bias per output.</param>
    public (double[] Weights, double[] Biases) Unfold(double[] parameters)
    {
        int outputs = parameters.Length / (Width + 1);
        double[] weights = parameters[..^outputs];
        double[] biases = parameters[^outputs..];
        for (int i = 0; i < weights.Length; i++)
        {
            // Adding zero turns -0 into 0.
            weights[i] = (weights[i] * Scale[i / outputs]) + 0.0;
            biases[i % outputs] -= weights[i] * Origin[i / outputs];
        }

        return (weights, biases);
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<TTo> Cast<TFrom, TTo>(ReadOnlySpan<TFrom> values)
        where TFrom : unmanaged
        where TTo : unmanaged => MemoryMarshal.Cast<TFrom, TTo>(values);

    [MethodImpl(Simd.Hot)]
    private void GatherThroughDoubles<T>(NumericColumn vectors, ReadOnlySpan<int> rows, in PaddedMatrix<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var exact = new Rented<double>(Width);
        for (int i = 0; i < rows.Length; i++)
        {
            Read(vectors, rows[i], exact.Span);
            Conversions.Convert<double, T>(exact.Span, destination.Row(i));
        }
    }

    // From the column, since a float may have lost the bulk's digits or overflowed.
    [MethodImpl(Simd.Inline)]
    private void ReadCompressed<T>(NumericColumn vectors, int row, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (Bulk bulk in _compressed)
        {
            vector[bulk.Position] = T.CreateTruncating(bulk.Compress(vectors[row, bulk.Position]));
        }
    }
}

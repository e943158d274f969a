using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Reads chosen rows of a column for arithmetic, converting and standardising them in one pass.</summary>
[Experimental(Experiments.LowLevel)]
public static unsafe class RowGather
{
    /// <summary>Starts each row of a matrix with (values - origin) * scale, and leaves the rest of it as it is.</summary>
    /// <remarks>The values are rounded to <typeparamref name="T" /> first, so their storage changes no bit.</remarks>
    [MethodImpl(Simd.Hot)]
    public static void Standardize<T>(
        NumericColumn vectors, ReadOnlySpan<int> rows, ReadOnlySpan<T> origin, ReadOnlySpan<T> scale, in PaddedMatrix<T> result, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = vectors.Width;
        fixed (T* origins = origin[..width], scales = scale[..width], to = result.SliceRows(0, rows.Length).SliceColumns(0, width).Values)
        {
            SimdWidth lanes = WidestWithin(width * sizeof(T), cpu.Width);
            var kernel = new Kernel<T>(vectors, rows, origins, scales, to, result.Stride, ConvertedLanes.AreSupported(lanes));
            Simd.Run<Kernel<T>, T>(lanes, ref kernel);
        }
    }

    // A row's last vector overlaps the one before it, so a row must fill one.
    [MethodImpl(Simd.Inline)]
    private static SimdWidth WidestWithin(int bytes, SimdWidth limit) => (SimdWidth)Math.Min(
        (int)limit,
        (int)(bytes switch { >= 64 => SimdWidth.Bits512, >= 32 => SimdWidth.Bits256, >= 16 => SimdWidth.Bits128, _ => SimdWidth.Scalar }));

    private readonly ref struct Kernel<T>(
        NumericColumn vectors, ReadOnlySpan<int> rows, T* origin, T* scale, T* result, nint stride, bool converts) : IKernel<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<int> _rows = rows;

        [MethodImpl(Simd.Hot)]
        public void Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            for (int i = 0; i < _rows.Length;)
            {
                var run = StoredRun.Find(vectors, _rows[i..]);
                T* to = result + (i * stride);
                i += run.Count;
                switch (run.Holder)
                {
                    case DenseColumn<float> floats when converts || typeof(T) == typeof(float):
                        Standardize<TLanes, float>(run.In(floats), to);
                        break;
                    case DenseColumn<byte> bytes when converts:
                        Standardize<TLanes, byte>(run.In(bytes), to);
                        break;
                    case DenseColumn<double> doubles when converts || typeof(T) == typeof(double):
                        Standardize<TLanes, double>(run.In(doubles), to);
                        break;
                    default:
                        ReadAndStandardize(run, to);
                        break;
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Standardize<TLanes, TFrom>(ReadOnlySpan<TFrom> values, T* to)
            where TLanes : struct, ILanes<TLanes, T>
            where TFrom : unmanaged
        {
            nint width = vectors.Width;
            nint last = width - TLanes.Count;
            T* origins = origin;
            T* scales = scale;
            fixed (TFrom* start = values)
            {
                for (TFrom* from = start, end = start + values.Length; from < end; from += width, to += stride)
                {
                    for (nint i = 0; i < last; i += TLanes.Count)
                    {
                        TLanes value = ConvertedLanes.Load<TLanes, T, TFrom>(from + i);
                        ((value - TLanes.Load(origins + i)) * TLanes.Load(scales + i)).Store(to + i);
                    }

                    TLanes tail = ConvertedLanes.Load<TLanes, T, TFrom>(from + last);
                    ((tail - TLanes.Load(origins + last)) * TLanes.Load(scales + last)).Store(to + last);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void ReadAndStandardize(StoredRun run, T* to)
        {
            for (int i = 0; i < run.Count; i++, to += stride)
            {
                var row = new Span<T>(to, vectors.Width);
                run.Holder.Read(run.First + i, row);
                VectorOps.Standardize(row, new ReadOnlySpan<T>(origin, row.Length), new ReadOnlySpan<T>(scale, row.Length));
            }
        }
    }
}

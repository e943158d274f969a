using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>
/// In one pass over rows of a symmetric matrix's lower triangle: subtracts v w' + w v', and adds the result times x to y.
/// </summary>
internal readonly unsafe ref struct TrianglePass(
    Span<double> matrix, int stride, int firstRow, ReadOnlySpan<double> v, ReadOnlySpan<double> w, ReadOnlySpan<double> x, Span<double> y)
    : IKernel<double>
{
    private const int RowsAtOnce = 4;

    private readonly Span<double> _matrix = matrix;
    private readonly ReadOnlySpan<double> _v = v;
    private readonly ReadOnlySpan<double> _w = w;
    private readonly ReadOnlySpan<double> _x = x;
    private readonly Span<double> _y = y;

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, double>
    {
        fixed (double* matrix = _matrix, v = _v, w = _w, x = _x, y = _y)
        {
            for (int first = firstRow; first < _x.Length; first += RowsAtOnce)
            {
                int end = Math.Min(first + RowsAtOnce, _x.Length);
                int done = end - first == RowsAtOnce ? first - (first % TLanes.Count) : 0;
                if (done > 0)
                {
                    RunFourRows<TLanes>(matrix + ((nint)first * stride), stride, v, w, x, y, first, done);
                }

                for (int i = first; i < end; i++)
                {
                    double* values = matrix + ((nint)i * stride);
                    var row = new Row<ScalarLane<double>>(v[i], w[i], x[i]);
                    for (int j = done; j < i; j++)
                    {
                        y[j] = row.Step(values + j, Lane(v + j), Lane(w + j), Lane(x + j), Lane(y + j)).Sum();
                    }

                    values[i] -= 2 * v[i] * w[i];
                    y[i] += row.Total + (values[i] * x[i]);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ScalarLane<double> Lane(double* value) => ScalarLane<double>.Load(value);

    // Four rows share each load of the vectors, and each store to y.
    [MethodImpl(Simd.Hot)]
    private static void RunFourRows<TLanes>(double* rows, nint stride, double* v, double* w, double* x, double* y, int i, int columns)
        where TLanes : struct, ILanes<TLanes, double>
    {
        Row<TLanes> a = new(v[i], w[i], x[i]);
        Row<TLanes> b = new(v[i + 1], w[i + 1], x[i + 1]);
        Row<TLanes> c = new(v[i + 2], w[i + 2], x[i + 2]);
        Row<TLanes> d = new(v[i + 3], w[i + 3], x[i + 3]);
        for (nint j = 0; j < columns; j += TLanes.Count)
        {
            TLanes vj = TLanes.Load(v + j);
            TLanes wj = TLanes.Load(w + j);
            TLanes xj = TLanes.Load(x + j);
            TLanes yj = TLanes.Load(y + j);
            yj = a.Step(rows + j, vj, wj, xj, yj);
            yj = b.Step(rows + stride + j, vj, wj, xj, yj);
            yj = c.Step(rows + (2 * stride) + j, vj, wj, xj, yj);
            d.Step(rows + (3 * stride) + j, vj, wj, xj, yj).Store(y + j);
        }

        y[i] += a.Total;
        y[i + 1] += b.Total;
        y[i + 2] += c.Total;
        y[i + 3] += d.Total;
    }

    private struct Row<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        private readonly TLanes _minusV;
        private readonly TLanes _minusW;
        private readonly TLanes _x;
        private TLanes _sum;

        [MethodImpl(Simd.Inline)]
        public Row(double v, double w, double x)
        {
            _minusV = TLanes.Broadcast(-v);
            _minusW = TLanes.Broadcast(-w);
            _x = TLanes.Broadcast(x);
        }

        /// <summary>The row so far, times x.</summary>
        public double Total
        {
            [MethodImpl(Simd.Inline)]
            get => _sum.Sum();
        }

        /// <summary>Updates some elements, and returns y with what their mirror images add to it.</summary>
        [MethodImpl(Simd.Inline)]
        public TLanes Step(double* elements, TLanes v, TLanes w, TLanes x, TLanes y)
        {
            TLanes element = TLanes.MultiplyAdd(_minusW, v, TLanes.MultiplyAdd(_minusV, w, TLanes.Load(elements)));
            element.Store(elements);
            _sum = TLanes.MultiplyAdd(element, x, _sum);
            return TLanes.MultiplyAdd(element, _x, y);
        }
    }
}

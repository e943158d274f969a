using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>Weights and biases that turn vectors into scores, in double precision, with the same bits for one row or many.</summary>
/// <param name="weights">An inputs x outputs matrix, row after row.</param>
/// <param name="biases">One per output.</param>
public sealed class LinearMap(double[] weights, double[] biases)
{
    private const int BlockRows = 96;

    private PackedMatrix<double>? _packed;

    /// <summary>The length of the vectors.</summary>
    public int Inputs => weights.Length / biases.Length;

    /// <summary>The number of scores per vector.</summary>
    public int Outputs => biases.Length;

    internal IReadOnlyList<double> Biases => biases.AsReadOnly();

    /// <summary>Reads a map of a known size.</summary>
    public static LinearMap Read(StateReader state, int inputs, int outputs) => outputs > 0
        ? new(state.GetArray<double>("weights", (long)inputs * outputs), state.GetArray<double>("biases", outputs))
        : throw state.Error("there are no outputs.");

    /// <summary>Adds its weights and biases.</summary>
    public StateWriter Save(StateWriter state) => state.AddArray<double>("weights", weights).AddArray<double>("biases", biases);

    internal double[] WeightsOf(int output) => [.. Enumerable.Range(0, Inputs).Select(input => weights[(input * Outputs) + output])];

    /// <summary>Packs the weights. A model calls this once, before it scores.</summary>
    public void Prepare(Cpu cpu) => _packed = Outputs > 1 ? new(new MatrixSpan<double>(weights, Inputs, Outputs), cpu) : null;

    /// <summary>Scores one row, if there is a single output.</summary>
    [MethodImpl(Simd.Inline)]
    internal double ApplyToOne(ReadOnlySpan<double> row) => VectorOps.Dot<double>(row, weights) + biases[0];

    /// <summary>Scores whole rows on the calling thread, without allocating.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> rows, Span<double> scores)
    {
        int inputs = Inputs;
        int count = scores.Length / Outputs;
        if (_packed is not null)
        {
            MatrixProduct.Multiply(new MatrixSpan<double>(rows, count, inputs), _packed, scores, Cpu.Serial);
        }

        for (int row = 0; row < count; row++)
        {
            if (_packed is null)
            {
                scores[row] = ApplyToOne(rows.Slice(row * inputs, inputs));
            }
            else
            {
                VectorOps.Add<double>(scores.Slice(row * Outputs, Outputs), biases);
            }
        }
    }

    /// <summary>Scores a column of vectors on all threads.</summary>
    public void Apply(NumericColumn rows, double[] scores, Cpu cpu) => cpu.ForRanges(rows.RowCount, BlockRows, (first, count) =>
    {
        using var buffer = new Rented<double>(count * rows.Width);
        Apply(rows.View(first, count, buffer.Span), scores.AsSpan(first * Outputs, count * Outputs));
    });
}

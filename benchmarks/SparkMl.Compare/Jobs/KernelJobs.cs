using SparkMl.Kernels;

namespace SparkMl.Compare;

/// <summary>The matrix product and the selection, on uniform noise that both sides read from one file.</summary>
internal static class KernelJobs
{
    private const int Side = 2048;
    private const int Values = 60_000;
    private const int Calls = 200;

    public static IEnumerable<Contest> Contests => [ProductContest(), SelectContest(5), SelectContest(1000)];

    private static Contest ProductContest() => new(
        "product",
        $"Product of {Side:N0} x {Side:N0} floats",
        Scoring.Relative("mean", 1e-5),
        new Entrant.Managed("SparkMl", Product),
        new Entrant.Python(Entrant.Python.Numpy, "kernels.product", new { Side }))
    { Prepare = WriteNoise };

    private static Contest SelectContest(int count) => new(
        "select",
        $"The {count:N0} smallest of {Values:N0} values in order, {Calls} times",
        Scoring.Relative("sum of the last", 1e-8),
        new Entrant.Managed("SparkMl, argpartition", Select(Selection.ArgPartition, count)),
        new Entrant.Managed("SparkMl, argsort", Select(Selection.ArgSort, count)) { OnlyBesidePeers = true },
        new Entrant.Python(Entrant.Python.Numpy, "kernels.select", new { count, Length = Values, Calls }))
    { Prepare = WriteNoise, OneTurn = true };

    private static void WriteNoise(Workspace workspace)
    {
        var random = new Random(0);
        Floats.Write(workspace, "noise", [.. Enumerable.Range(0, 2 * Side * Side).Select(_ => random.NextSingle())]);
    }

    private static Measurement Product(Workspace workspace)
    {
        float[] noise = Floats.Read(workspace, "noise");
        var result = new float[Side * Side];
        float[] Multiply()
        {
            MatrixProduct.Multiply(
                new MatrixSpan<float>(noise.AsSpan(..result.Length), Side, Side),
                new MatrixSpan<float>(noise.AsSpan(result.Length), Side, Side),
                result);
            return result;
        }

        return Measurement.Of(Multiply, product => product.Average(), rounds: 5) with { Arithmetic = new(Math.Pow(Side, 3)) };
    }

    private static Func<Workspace, Measurement> Select(Selection selection, int count) => workspace =>
    {
        double[] values = Array.ConvertAll(Floats.Read(workspace, "noise"), value => (double)value);
        var positions = new int[count];
        double SelectFromEach()
        {
            double sum = 0;
            for (int call = 0; call < Calls; call++)
            {
                ReadOnlySpan<double> some = values.AsSpan(call * Values / 2, Values);
                selection.SelectSmallest(some, positions);
                sum += some[positions[^1]];
            }

            return sum;
        }

        return Measurement.Of(SelectFromEach, sum => sum, rounds: 5);
    };
}

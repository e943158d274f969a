using CsCheck;

namespace SparkMl.Tests;

public class SelectionTests
{
    private static readonly Selection[] All = [Selection.TopK, Selection.ArgPartition, Selection.ArgSort];

    [Fact]
    public void All_selections_equal_a_stable_sort_with_NaN_last()
    {
        Gen<double> value = Gen.OneOf(Gen.Double, Gen.Int[-3, 3].Select(whole => (double)whole), Gen.Const(double.NaN), Gen.Const(-0.0));
        var random = new PCG(1, 2026);
        for (int trial = 0; trial < 500; trial++)
        {
            double[] values = value.Array[0, 200].Generate(random, null, out _);
            AssertSelects(values, Gen.Int[0, values.Length].Generate(random, null, out _));
        }
    }

    [Fact]
    public void Sorted_constant_and_organ_pipe_inputs_are_selected_right()
    {
        Func<int, double>[] patterns = [i => i, i => -i, _ => 7, i => Math.Abs(i - 30_000), i => i % 3];
        foreach (Func<int, double> pattern in patterns)
        {
            AssertSelects(Make.Values(60_000, pattern), 5);
            AssertSelects(Make.Values(60_000, pattern), 30_000);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    [InlineData(4000)]
    public void Argpartition_is_right_when_its_sample_misleads(int count)
    {
        var random = new Random(count);
        Func<int, double>[] shapes =
        [
            _ => random.NextDouble(),
            i => i % 20 == 0 ? -i : i,
            i => i % 20 == 0 ? double.NaN : random.Next(5),
            i => i % 20 == 0 ? random.NextDouble() : double.NaN,
        ];
        foreach (double[] values in shapes.SelectMany(shape => new[] { Make.Values(5120, shape), Make.Values(5123, shape) }))
        {
            var positions = new int[count];
            Selection.ArgPartition.SelectSmallest(values, positions);

            positions.Should().Equal(
                Enumerable.Range(0, values.Length).OrderBy(i => double.IsNaN(values[i])).ThenBy(i => values[i]).Take(count));
        }
    }

    [Fact]
    public void Many_values_are_sorted_right_however_they_spread()
    {
        var random = new Random(5);
        Func<int, double>[] shapes =
        [
            _ => random.Normal(),
            _ => random.Next(-3, 4) * 0.0,
            _ => random.Next(40) * double.Epsilon,
            _ => Math.Pow(10, random.Next(-300, 300)),
            _ => (random.NextDouble() - 0.5) * 2 * double.MaxValue,
            i => i == 7 ? double.NegativeInfinity : random.Next(50),
            i => i == 7 ? double.NaN : 1e15 + random.Next(500),
        ];
        foreach (double[] values in shapes.Select(shape => Make.Values(3001, shape)))
        {
            AssertSelects(values, 100);
            AssertSelects(values, 1000);
            AssertSelects(values, 3001);
        }
    }

    [Fact]
    public void Asking_for_more_than_there_is_fails()
    {
        All.Should().AllSatisfy(selection =>
            selection.Invoking(it => it.SelectSmallest([1.0], new int[2])).Should().Throw<ArgumentOutOfRangeException>());
    }

    private static void AssertSelects(double[] values, int k)
    {
        int[] expected = [.. Enumerable.Range(0, values.Length).OrderBy(i => double.IsNaN(values[i])).ThenBy(i => values[i]).Take(k)];
        foreach (Selection selection in All)
        {
            var positions = new int[k];
            selection.SelectSmallest(values, positions);
            positions.Should().Equal(expected, selection.Name);
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Expressions;

/// <summary>Runs a formula over a partition, in blocks whose registers stay in the cache.</summary>
internal static class Batch
{
    private const int ValuesInCache = 1 << 14;
    private const int LeastBlockRows = 16;
    private const int MostBlockRows = 512;

    /// <summary>A column for each result.</summary>
    public static Column[] Compute(Formula formula, Partition inputs, CancellationToken cancellation)
    {
        ResultColumn[] results = Array.ConvertAll(formula.Results, term => new ResultColumn(term.Type, inputs.RowCount));
        void Store(Machine machine, int first, int rows)
        {
            for (int i = 0; i < results.Length; i++)
            {
                results[i].Add(machine.Result(i), first, rows);
            }
        }

        Run(formula, inputs, Store, cancellation);
        return Array.ConvertAll(results, result => result.Build());
    }

    /// <summary>The rows for which the formula's only result is true.</summary>
    /// <param name="formula">The condition.</param>
    /// <param name="inputs">The columns that it reads.</param>
    /// <param name="all">The same rows, with all their columns.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Partition Filter(Formula formula, Partition inputs, Partition all, CancellationToken cancellation)
    {
        using var kept = new Rented<int>(inputs.RowCount);
        int count = 0;
        void List(Machine machine, int first, int rows) =>
            count += ListTrue(machine.Result(0).Numbers.AsSpan(0, rows), first, kept.Span[count..]);
        Run(formula, inputs, List, cancellation);
        return count == all.RowCount ? all : all.TakeRows(kept.Span[..count]);
    }

    private static void Run(Formula formula, Partition inputs, Action<Machine, int, int> receive, CancellationToken cancellation)
    {
        int inCache = (int)BitOperations.RoundUpToPowerOf2((uint)(ValuesInCache / Math.Max(1, formula.Terms.Length)));
        int blockRows = Math.Min(Math.Clamp(inCache, LeastBlockRows, MostBlockRows), Math.Max(1, inputs.RowCount));
        var machine = new Machine(formula, blockRows);
        InputColumn[] columns = Array.ConvertAll(formula.Inputs, input => new InputColumn(inputs, input.Field.Name, input.Term.Type));
        for (int first = 0; first < inputs.RowCount; first += blockRows)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(blockRows, inputs.RowCount - first);
            for (int i = 0; i < columns.Length; i++)
            {
                columns[i].Load(machine.Input(i), first, rows);
            }

            machine.Run(rows);
            receive(machine, first, rows);
        }

        machine.Release();
    }

    // Every row is written, and only a kept one moves the end, so there is no branch to mispredict.
    [MethodImpl(Simd.Hot)]
    private static int ListTrue(ReadOnlySpan<double> flags, int first, Span<int> kept)
    {
        int count = 0;
        for (int row = 0; row < flags.Length; row++)
        {
            kept[count] = first + row;
            count += BitConverter.DoubleToInt64Bits(flags[row]) == BitConverter.DoubleToInt64Bits(1) ? 1 : 0;
        }

        return count;
    }
}

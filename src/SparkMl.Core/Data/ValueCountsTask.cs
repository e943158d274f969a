using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Counts the distinct values of each text column and each numeric position of a partition, numbers as their text.</summary>
internal sealed class ValueCountsTask : IPartitionTask<Partition>
{
    private static readonly Schema Result = new(Field.Number("series"), Field.Text("value"), Field.Number("count"));

    /// <summary>Reads a result. A series is a position, counted across all columns; its values come in order of first appearance.</summary>
    public static IEnumerable<(int Series, string? Value, long Count)> Entries(Partition result) => Enumerable.Range(0, result.RowCount)
        .Select(row => ((int)result.Numbers(0)[row], result.Texts(1)[row], (long)result.Numbers(2)[row]));

    public Partition Run(Partition partition, TaskContext context)
    {
        (List<double> series, List<string?> values, List<double> counts) = ([], [], []);
        foreach ((int index, IEnumerable<(string?, int)> tally) in partition.Columns.SelectMany(Tallies).Index())
        {
            context.Cpu.Cancellation.ThrowIfCancellationRequested();
            foreach ((string? value, int count) in tally)
            {
                series.Add(index);
                values.Add(value);
                counts.Add(count);
            }
        }

        return new Partition(
            Result, [NumericColumn.Of(series.ToArray()), new TextColumn(values.ToArray()), NumericColumn.Of(counts.ToArray())]);
    }

    public void Save(StateWriter state)
    {
    }

    private static IEnumerable<IEnumerable<(string?, int)>> Tallies(Column column) => column is NumericColumn numbers
        ? Enumerable.Range(0, numbers.Width).Select(position => Enumerable.Range(0, numbers.RowCount)
            .CountBy(row => numbers[row, position])
            .Select(entry => (TextColumn.Spell(entry.Key), entry.Value)))
        : [((TextColumn)column).Values.ToArray().CountBy(ValueTuple.Create).Select(entry => ((string?)entry.Key.Item1, entry.Value))];
}

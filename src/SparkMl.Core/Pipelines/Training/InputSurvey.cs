using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What one pass over the training rows finds in some columns.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Extents">Those of each column, one column after the other.</param>
/// <param name="Totals">The sum of each number column of a table; otherwise 0.</param>
/// <param name="LastRow">Likewise, each one's last value.</param>
internal sealed record InputSurvey(long Rows, ColumnExtent[] Extents, double[] Totals, double[] LastRow) : ISaveable
{
    /// <summary>Null if there are no rows.</summary>
    public static InputSurvey? Of(Frame columns, Job job)
    {
        InputSurvey? all = null;
        job.Run(columns, new InputSurveyTask(), part =>
        {
            if (part.Rows > 0)
            {
                all = all is null ? part : all.Append(part);
            }
        });
        return all;
    }

    public static InputSurvey Load(StateReader state) => new(
        state.GetInt64("rows"),
        MemoryMarshal.Cast<double, ColumnExtent>(state.GetArray<double>("extents")).ToArray(),
        state.GetArray<double>("totals"),
        state.GetArray<double>("lastRow"));

    /// <summary>Where each column's extents start, and at last their number.</summary>
    public static int[] Starts(Schema columns)
    {
        var starts = new int[columns.Count + 1];
        for (int i = 0; i < columns.Count; i++)
        {
            starts[i + 1] = starts[i] + ColumnExtents.CountFor(columns[i].Width);
        }

        return starts;
    }

    public void Save(StateWriter state) => state.Add("rows", Rows)
        .AddArray<double>("extents", MemoryMarshal.Cast<ColumnExtent, double>(Extents).ToArray())
        .AddArray<double>("totals", Totals)
        .AddArray<double>("lastRow", LastRow);

    private InputSurvey Append(InputSurvey later)
    {
        for (int i = 0; i < Extents.Length; i++)
        {
            ColumnExtent other = later.Extents[i];
            Extents[i].Add(other.Low, other.High, other.Missing, other.NonZero);
        }

        for (int i = 0; i < Totals.Length; i++)
        {
            Totals[i] += later.Totals[i];
        }

        return this with { Rows = Rows + later.Rows, LastRow = later.LastRow };
    }
}

/// <summary>Surveys one partition.</summary>
internal sealed class InputSurveyTask : IPartitionTask<InputSurvey>
{
    // Nobody adds a row of totals to thousands of pixels.
    private const int WidestTable = 256;

    public InputSurvey Run(Partition partition, TaskContext context)
    {
        Schema schema = partition.Schema;
        int[] starts = InputSurvey.Starts(schema);
        var survey = new InputSurvey(partition.RowCount, new ColumnExtent[starts[^1]], new double[schema.Count], new double[schema.Count]);
        survey.Extents.AsSpan().Fill(ColumnExtent.Empty);
        bool isTable = schema.Count <= WidestTable && partition.RowCount > 0;
        for (int i = 0; i < schema.Count; i++)
        {
            ColumnExtents.Add(partition.Columns[i], survey.Extents.AsSpan(starts[i]..starts[i + 1]));
            if (isTable && schema[i].Kind == ColumnKind.Number)
            {
                survey.Totals[i] = SumOfPresent(partition.Numbers(i));
                survey.LastRow[i] = partition.Numbers(i)[partition.RowCount - 1];
            }
        }

        return survey;
    }

    public void Save(StateWriter state)
    {
    }

    [MethodImpl(Simd.Hot)]
    private static double SumOfPresent(NumericColumn column)
    {
        using var buffer = new Rented<double>(column.RowCount);
        column.Read(0, buffer.Span);
        double sum = 0;
        foreach (double value in buffer.Span)
        {
            sum += double.IsNaN(value) ? 0 : value;
        }

        return sum;
    }
}

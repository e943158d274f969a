namespace SparkMl;

/// <summary>An immutable table, cut into partitions and stored by column.</summary>
/// <remarks>
/// A frame is a recipe: a source and the steps applied to it. Steps run when rows are asked for, one partition at a time,
/// and again the next time unless the frame is <see cref="Cache">cached</see>. Rows always keep their order.
/// </remarks>
public sealed partial class Frame
{
    private IReadOnlyList<int>? _partitionSizes;

    internal Frame(Plan plan) => Plan = plan;

    /// <summary>The columns' names and types.</summary>
    public Schema Schema => Plan.Schema;

    /// <summary>The number of partitions.</summary>
    public int PartitionCount => Plan.PartitionCount;

    internal Plan Plan { get; }

    /// <summary>Keeps the named columns, in that order. Stages that feed none of them no longer run.</summary>
    public Frame Select(params IEnumerable<string> columns) => new(SelectPlan.Of(Plan, columns));

    /// <summary>Keeps columns under names of your choice, and single positions of vectors as number columns.</summary>
    /// <param name="columns">
    /// Each source is a column or a position: <c>probability_yes</c> in a classifier's scores, and <c>features_0</c> in other vectors.
    /// </param>
    /// <exception cref="SchemaException">A source is unknown, or a name occurs twice.</exception>
    public Frame SelectAs(params IEnumerable<(string Name, string Source)> columns)
    {
        List<Pick> picks = [];
        List<Field> fields = [];
        foreach ((string name, string source) in columns)
        {
            if (Schema.Find(source) is null && Schema.FindPosition(source) is (Field vector, int position))
            {
                picks.Add(new Pick(vector.Name, position));
                fields.Add(Field.Number(name));
            }
            else
            {
                picks.Add(new Pick(Schema[source].Name));
                fields.Add(Schema[source].Renamed(name));
            }
        }

        return new Frame(SelectPlan.Of(Plan, [.. picks], new Schema(fields)));
    }

    /// <summary>Leaves out the named columns.</summary>
    public Frame Drop(params IEnumerable<string> columns) => Select(Schema.Names.Except(columns.Select(name => Schema[name].Name)));

    /// <summary>Gives a column another name.</summary>
    public Frame Rename(string column, string newName)
    {
        Field renamed = Schema[column];
        var schema = new Schema(Schema.Select(field => ReferenceEquals(field, renamed) ? field.Renamed(newName) : field));
        return new Frame(new SelectPlan(Plan, [.. Schema.Names.Select(name => new Pick(name))], schema));
    }

    /// <summary>Keeps the rows for which <paramref name="predicate" /> holds. It is called on several threads at once.</summary>
    public Frame Filter(Func<Row, bool> predicate)
    {
        ArgumentNullException.ThrowIfNull(predicate);
        return new Frame(new FilterPlan(Plan, predicate));
    }

    /// <summary>Leaves out the rows in which any of the named columns, such as the label, is missing. Naming none means all.</summary>
    public Frame DropMissing(params IEnumerable<string> columns)
    {
        string[] named = [.. columns.Select(name => Schema[name].Name)];
        return new Frame(new DropMissingPlan(Plan, named.Length > 0 ? named : [.. Schema.Names]));
    }

    /// <summary>This frame's rows followed by another's. Columns are matched by name and must agree in type.</summary>
    public Frame Union(Frame other) => new(UnionPlan.Of(Plan, other.Plan));

    /// <summary>Cuts the rows, in their order, into a given number of equally long partitions.</summary>
    public Frame Repartition(int partitionCount, Job? job = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitionCount);
        long[] offsets = RowOffsets(job);
        long[] cuts = [.. Enumerable.Range(0, partitionCount + 1).Select(i => (long)((Int128)offsets[^1] * i / partitionCount))];
        return new Frame(new RepartitionPlan(Plan, offsets, cuts));
    }

    /// <summary>A frame that keeps each partition in memory once it has been computed.</summary>
    public Frame Cache() => Plan is CachePlan ? this : new Frame(new CachePlan(Plan));

    /// <summary>Counts the rows. It computes nothing unless rows are filtered.</summary>
    public long Count(Job? job = null) => RowOffsets(job)[^1];

    /// <summary>The position of each partition's first row in the frame, and at last the number of rows.</summary>
    public long[] RowOffsets(Job? job = null)
    {
        _partitionSizes ??= Plan.PartitionSizes ?? CountPartitions(job);
        return Plan.Offsets(_partitionSizes);
    }

    /// <summary>Computes the partitions in parallel and hands them over one at a time, in order. Memory stays bounded.</summary>
    public void ForEachPartition(Action<Partition> receive, Job? job = null) =>
        (job ?? Job.Default).Run(this, new CollectTask(), receive);

    /// <summary>Computes all rows, and holds them in memory as one partition.</summary>
    public Partition Collect(Job? job = null)
    {
        List<Partition> parts = [];
        ForEachPartition(parts.Add, job);
        return Partition.Concat(Schema, parts);
    }

    /// <summary>Computes the first rows, and no partition beyond them.</summary>
    public Partition Head(int rowCount, Job? job = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rowCount);
        List<Partition> parts = [];
        for (int index = 0; index < PartitionCount && rowCount > 0; index++)
        {
            Partition part = new Frame(new OnePartitionPlan(Plan, index)).Collect(job);
            parts.Add(part.Slice(0, Math.Min(rowCount, part.RowCount)));
            rowCount -= parts[^1].RowCount;
        }

        return Partition.Concat(Schema, parts);
    }

    /// <summary>The first rows as an aligned table.</summary>
    public string Preview(int rowCount = 10, Job? job = null) =>
        PreviewTable.Format(Head(Math.Min(rowCount, int.MaxValue - 1) + 1, job), rowCount);

    /// <summary>Computes a number column.</summary>
    public double[] ToNumbers(string column, Job? job = null) =>
        Select(Schema.Require(column, ColumnKind.Number).Name).Collect(job).Numbers(0).ToArray();

    /// <summary>Computes a text column.</summary>
    public string?[] ToTexts(string column, Job? job = null) =>
        Select(Schema.Require(column, ColumnKind.Text).Name).Collect(job).Texts(0).Values.ToArray();

    /// <summary>Computes a vector column.</summary>
    public double[][] ToVectors(string column, Job? job = null)
    {
        List<double[]> vectors = [];
        Select(Schema.Require(column, ColumnKind.Vector).Name)
            .ForEachPartition(part => vectors.AddRange(part.Rows.Select(row => row.GetVector(column))), job);
        return [.. vectors];
    }

    /// <summary>Counts each column's rows with a missing value, in the order of <see cref="Schema" />.</summary>
    public long[] CountMissing(Job? job = null) =>
        Array.ConvertAll((job ?? Job.Default).Sum(this, new CountMissingTask(), Schema.Count), count => (long)count);

    /// <summary>The schema. Use <see cref="Preview" /> to see rows.</summary>
    public override string ToString() => $"Frame({Schema})";

    private List<int> CountPartitions(Job? job)
    {
        List<int> sizes = [];
        Select().ForEachPartition(part => sizes.Add(part.RowCount), job);
        return sizes;
    }
}

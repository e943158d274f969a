using System.Collections.ObjectModel;

namespace SparkMl;

/// <summary>An immutable table, cut into partitions and stored by column.</summary>
/// <remarks>
/// A frame is a recipe: a source and the steps applied to it. Steps run when rows are asked for, one partition at a time,
/// and again the next time unless the frame is <see cref="Cache">cached</see>. Rows always keep their order.
/// </remarks>
public sealed partial class Frame
{
    internal Frame(Plan plan) => Plan = plan;

    /// <summary>The columns' names and types.</summary>
    public Schema Schema => Plan.Schema;

    /// <summary>The number of partitions.</summary>
    public int PartitionCount => Plan.PartitionCount;

    /// <summary>What the reader found or guessed, such as the format and the separator. Empty once any step is applied.</summary>
    public IReadOnlyDictionary<string, string> SourceDetails => (Plan as SourcePlan)?.Details ?? ReadOnlyDictionary<string, string>.Empty;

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
                fields.Add(Field.Of(name, ((VectorType)vector.Type).Element));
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

    /// <summary>A frame that keeps each partition in memory once it has been computed.</summary>
    public Frame Cache() => Plan is CachePlan ? this : new Frame(new CachePlan(Plan));

    /// <summary>Its first columns. It computes nothing; use <see cref="Preview" /> to see rows.</summary>
    public override string ToString() => $"Frame({PreviewTable.FirstOf(Schema, column => Schema[column].ToString())})";
}

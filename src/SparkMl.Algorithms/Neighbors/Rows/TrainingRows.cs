using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>What training rows have beside their vectors.</summary>
internal enum RowLabels
{
    None,
    Quantities,
    Classes,
}

/// <summary>The rows that a neighbour model remembers. Held or in shards, they give the same answers and save the same bytes.</summary>
internal abstract class TrainingRows(long count, int width, ClassList? classes)
{
    protected const string VectorsKey = "rows";
    protected const string ClassesKey = "classes";
    protected const string LabelsKey = "labels";
    protected const string WeightsKey = "weights";

    public long Count => count;

    public int Width => width;

    /// <summary>The classes whose positions the labels are, if they are no quantities.</summary>
    public ClassList? Classes => classes;

    public static TrainingRows Read<TSearch>(StateReader state, TSearch search, RowLabels labels)
        where TSearch : INeighborSearch, IDescribedStage
    {
        search.Descriptor.Check(search);
        NeighborIndex.WarmUp(search.Distance);
        ClassList? classes = labels == RowLabels.Classes ? state.GetClasses(ClassesKey) : null;
        TrainingRows? rows = ShardedRows.FindReference(state, search, classes) ?? ShardedRows.LeaveInFile(state, search, labels, classes);
        rows ??= HeldRows.Read(state, search, labels, classes);
        return search.K <= rows.Count ? rows : throw state.Error("k exceeds the number of rows.");
    }

    /// <summary>The labels that follow the vectors in some rows, as numbers; or null if there are none.</summary>
    public static double[]? LabelsOf(Partition rows, ClassList? classes) => rows.Schema.Count > 1 ? LabelsOf(rows, 1, classes) : null;

    public abstract void Save(StateWriter state);

    /// <summary>Does what all searches share, unless that has been done.</summary>
    public abstract void Prepare(Cpu cpu);

    /// <summary>The rows in the form that answers one query at a time fastest.</summary>
    public virtual TrainingRows ForSingleQueries() => this;

    public abstract INearestOfRows Search(Partition inputs, Cpu cpu);

    /// <summary>The same with another k than the stage's.</summary>
    public abstract INearestOfRows Search(NumericColumn queries, int k, Cpu cpu);

    /// <summary>A single row's neighbours, which are valid until the next search with it.</summary>
    public abstract Nearest Search(StageRow row);

    /// <summary>The columns of rows that are no examples: the first so many of vectors, labels and weights.</summary>
    protected static Schema SchemaOf(int width, int columns)
    {
        Field weights = Field.Number(WeightsKey) with { Role = ColumnRole.Weight };
        Field[] all = [Field.Vector(VectorsKey, width), Field.Number(LabelsKey), weights];
        return new Schema(all[..columns]);
    }

    protected static double[] LabelsOf(Partition rows, int column, ClassList? classes)
    {
        if (classes is null)
        {
            return rows.Numbers(column).ToArray();
        }

        // Only examples have labels as their source spells them. Those of a saved model are positions already.
        int[] positions = rows.Schema.Has(ColumnRole.Label) ? Labels.Positions(rows, classes) : AsPositions(rows.Numbers(column).ToArray());
        return positions.AsSpan().ContainsAnyExceptInRange(0, classes.Count - 1)
            ? throw new BadModelException("A training row's label is not among the classes.")
            : AsNumbers(positions);
    }

    [MethodImpl(Simd.Hot)]
    protected static double[] AsNumbers(int[] positions)
    {
        var labels = new double[positions.Length];
        for (int row = 0; row < labels.Length; row++)
        {
            labels[row] = positions[row];
        }

        return labels;
    }

    [MethodImpl(Simd.Hot)]
    protected static int[] AsPositions(double[] labels)
    {
        var positions = new int[labels.Length];
        for (int row = 0; row < labels.Length; row++)
        {
            positions[row] = (int)labels[row];
        }

        return positions;
    }
}

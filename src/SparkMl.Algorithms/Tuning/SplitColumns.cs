namespace SparkMl;

/// <summary>Lets a search split by a label, a time or a group that the first stages of its pipeline compute.</summary>
internal sealed class SplitColumns(Pipeline pipeline, Validation validation, Job job)
{
    private const string AsideMark = "\0";

    // Other stages learn, so what they write differs from fold to fold.
    private readonly IStage[] _computing = [.. pipeline.SelfAndDescendants().Where(stage => stage is not Pipeline).TakeWhile(OnlyComputes)];

    /// <summary>The rows with the computed columns.</summary>
    public Frame AddTo(Frame data) => _computing.Aggregate(data, (rows, stage) => stage.Fit(rows, job.Muted()).Transform(rows));

    /// <summary>Deals the rows with the computed columns, and gives the folds with the data's own.</summary>
    /// <exception cref="SchemaException">The held-out rows lack a column of the validation.</exception>
    public Fold[] Deal(Frame data, Func<Frame, Fold[]> deal)
    {
        if (_computing.Length == 0 || !validation.HoldsOutRows)
        {
            Fold[] folds = deal(data);
            validation.RequireColumns(AddTo(folds[0].Validation).Schema);
            return folds;
        }

        // A computed column may take the place of one of the data's, which trials must get as it was.
        Schema computed = AddTo(data).Schema;
        validation.RequireColumns(computed);
        string Aside(Field column) => ReferenceEquals(computed.Find(column.Name), column) ? column.Name : AsideMark + column.Name;
        Frame Restore(Frame rows) => rows.SelectAs(data.Schema.Select(column => (column.Name, Aside(column))));
        IEnumerable<(string, string)> copies = data.Schema.Select(column => (Aside(column), column.Name));
        Frame both = data.SelectAs(data.Schema.Names.Select(name => (name, name)).Union(copies));
        return Array.ConvertAll(deal(AddTo(both)), fold => new Fold(Restore(fold.Training), Restore(fold.Validation)));
    }

    private static bool OnlyComputes(IStage stage) => stage is ComputedColumns or ComputedColumnsModel { Filter: null };
}

namespace SparkMl.MLNet;

/// <summary>Makes the frame that a stage is fitted on.</summary>
internal static class TrainingRows
{
    /// <summary>It is cached, since each pass over a view runs all the steps before. So it has no columns that are not needed.</summary>
    public static Frame Of(IDataView input, ViewLayout layout, IStage stage, Job job)
    {
        IReadOnlyList<ViewColumn> columns = layout.Columns;
        if (stage.SelfAndDescendants().All(NamesItsColumns))
        {
            columns = [.. columns.Intersect(StageNames.NamedBy(stage).Select(layout.Find).OfType<ViewColumn>())];
        }
        else
        {
            layout.WarnOfLeftOut(job);
        }

        Frame rows = ViewSource.Open(input, columns, job);
        return StageNames.Renamings(stage, rows.Schema).Aggregate(rows, (frame, name) => frame.Rename(name.Theirs, name.Ours)).Cache();
    }

    // A featurizer takes whatever columns there are. An expression, or a user's estimator, may read any.
    private static bool NamesItsColumns(IStage stage) =>
        stage is Pipeline or Transformer || (stage is not IAdaptiveStage && stage.GetType().Assembly == typeof(KnnClassifier).Assembly);
}

namespace SparkMl.Authoring;

/// <summary>A <see cref="RowTransformer" /> with warnings that must be given once, however many members or folds were fitted.</summary>
public interface IFitReviewer
{
    /// <summary>Called on each stage of the finished model. Warn through <see cref="Job.Warn" />.</summary>
    /// <param name="data">What the whole fit was given, before any stage.</param>
    /// <param name="job">Runs any pass over it.</param>
    void ReviewFit(Frame data, Job job);
}

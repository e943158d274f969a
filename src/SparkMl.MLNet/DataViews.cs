namespace SparkMl.MLNet;

/// <summary>Turns ML.NET's data views into frames, and back.</summary>
public static class DataViews
{
    /// <summary>A frame that reads a data view through cursors, a partition at a time, whenever its rows are asked for.</summary>
    /// <remarks>
    /// The view must give the same rows in the same order each time. Keys become the values that they stand for. Hidden columns are left
    /// out, and so, with a warning, are those that no frame can hold. A view that was made from a frame gives that frame back.
    /// </remarks>
    /// <param name="view">The rows. They are counted now, unless the view knows their number and has no wide vectors.</param>
    /// <param name="job">Gets the warnings, and can stop the count.</param>
    /// <exception cref="SchemaException">No column is left.</exception>
    public static Frame ToFrame(this IDataView view, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(view);
        if (view is FrameView made)
        {
            return made.Frame;
        }

        job ??= Job.Default;
        var layout = new ViewLayout(view.Schema);
        layout.WarnOfLeftOut(job);
        return ViewSource.Open(view, layout.Columns, job);
    }

    /// <summary>A data view whose cursors compute a frame's active columns, a partition at a time.</summary>
    /// <param name="frame">The rows. Nothing is computed now.</param>
    /// <param name="exact">
    /// The columns whose numbers stay doubles or 64-bit integers, such as ids. All others become floats, as ML.NET's trainers need them.
    /// </param>
    /// <param name="job">Computes the frame, and is warned of values that the view's types cannot hold.</param>
    /// <exception cref="SchemaException">A column that is to be exact does not exist.</exception>
    public static IDataView ToDataView(this Frame frame, IEnumerable<string>? exact = null, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(frame);
        HashSet<string> exactNames = [.. (exact ?? []).Select(name => frame.Schema[name].Name)];
        return new FrameView(frame, exactNames, job ?? Job.Default);
    }
}

namespace SparkMl.Authoring;

/// <summary>Compares rows that are scored outside a frame with a model's training rows, as a transformed frame does itself.</summary>
/// <param name="model">The model that scores them.</param>
public sealed class DriftMonitor(Transformer model)
{
    private readonly InputWatch _watch = InputWatch.Of(model, model.Inputs, _ => true);
    private readonly Drift _drift = new();

    /// <summary>Looks at rows that have the model's inputs. Not thread-safe.</summary>
    public void Observe(Partition rows) => _drift.Merge(_watch.Observe(rows));

    /// <summary>Warns of what is unlike training in the rows so far, each thing once.</summary>
    public void Report(Job job) => _watch.Report(_drift, job);
}

using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Has a round of leaf-wise boosting compiled on a spare thread, while the first large fit is still binning its rows.</summary>
/// <remarks>Compiling takes as long as a dozen rounds on a million rows, and every thread would wait for it.</remarks>
internal static class BoostingWarmUp
{
    private const int RowsWorthIt = 100_000;
    private const int Width = 4;

    private static int _started;

    public static void Start(ITreeLearner settings, Objective objective, Field features, long rowCount, Job job)
    {
        bool isUseful = settings is ILeafWiseLearner && rowCount >= RowsWorthIt && RuntimeFeature.IsDynamicCodeCompiled
            && job.Engine is LocalEngine { Cpu.Threads: > 1 };
        if (isUseful && Interlocked.Exchange(ref _started, 1) == 0)
        {
            bool hasCategories = SlotList.Stated(features).Any(slot => slot.Categories is not null);
            void Run() => BoostToyRows(objective, settings is IClassifier, hasCategories);
            new Thread(Run) { IsBackground = true, Name = "SparkMl warm-up" }.UnsafeStart();
        }
    }

    // Every second feature has few values if the real ones include categories, so that the rows are stored in the same way.
    private static void BoostToyRows(Objective objective, bool classifies, bool hasCategories)
    {
        var values = new float[Shard.ManyRows * Width];
        var labels = new float[Shard.ManyRows];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = hasCategories && i % 2 == 0 ? i % 3 : i % 1009 / 7f;
            labels[i / Width] = values[i] > 70 || i % 3 == 0 ? 2 : 1;
        }

        Slot[] slots = [new("a", hasCategories ? ["x", "y", "z"] : null), new("b"), new("c"), new("d")];
        var schema = new Schema(
            Field.Vector(ColumnNames.Features, Width) with { Slots = slots },
            Field.Number(ColumnNames.Label) with { Role = ColumnRole.Label });
        var rows = Frame.From(new Partition(schema, [NumericColumn.Of(values, Width), NumericColumn.Of(labels)]));
        ITreeLearner settings = classifies
            ? new BoostClassifier { MaxIter = 1, ValidationFraction = 0 }
            : new BoostRegressor { MaxIter = 1, ValidationFraction = 0 };
        try
        {
            TreeTraining.Run(settings, objective, rows, new Job { Engine = new LocalEngine(Cpu.Serial), Warn = null });
        }
        catch (Exception lack) when (lack is OutOfMemoryException or JobTooLargeException)
        {
            // The real fit has taken the memory, and compiles its code itself.
        }
    }
}

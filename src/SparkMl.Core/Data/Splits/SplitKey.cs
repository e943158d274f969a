using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What decides a row's side in a split: its time or its group.</summary>
/// <param name="Column">The column that holds it.</param>
/// <param name="Seed">What shuffles the groups, or null for times.</param>
internal sealed record SplitKey(string Column, long? Seed)
{
    public static SplitKey Load(StateReader state) => new(state.GetText("column"), state.Has("seed") ? state.GetInt64("seed") : null);

    public void Save(StateWriter state)
    {
        state.Add("column", Column);
        if (Seed is { } seed)
        {
            state.Add("seed", seed);
        }
    }

    public long[] Of(Partition rows) =>
        Seed is { } seed ? GroupKeys.Of(rows, Column, seed) : new TimeScale(rows.Schema[Column]).KeysOf(rows);
}

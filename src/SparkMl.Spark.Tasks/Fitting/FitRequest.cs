using System.Diagnostics.CodeAnalysis;
using SparkMl.Persistence;

namespace SparkMl.Spark.Tasks;

/// <summary>What a session asks of the runners of a fit. It is public only for the session's sake, and may change.</summary>
/// <param name="Estimator">What to fit, unless there is a search.</param>
/// <param name="Search">The search to run, or null.</param>
/// <param name="DropMissing">Rows in which any of these columns is missing are left out.</param>
[Experimental("SPARKML001")]
public sealed record FitRequest(IStage? Estimator, GridSearch? Search, IReadOnlyList<string> DropMissing)
{
    /// <summary>The length of each piece of the answer but the last.</summary>
    public const int PieceBytes = 1 << 22;

    /// <summary>The condition that a row must meet, or null.</summary>
    public Expr? Where { get; init; }

    /// <summary>Reads what <see cref="ToBytes" /> wrote.</summary>
    /// <exception cref="BadModelException">The registry lacks a stage.</exception>
    public static FitRequest Load(Stream stream, Registry registry) => Archive.ReadState(stream, registry, Load, "The estimator");

    /// <summary>Writes it, with any rows that a search validates on.</summary>
    /// <exception cref="NotSupportedException">A stage cannot be saved.</exception>
    public byte[] ToBytes(Job job)
    {
        using var bytes = new MemoryStream();
        Archive.WriteState(state => Save(state, job), bytes, job.Cancellation);
        return bytes.ToArray();
    }

    private static FitRequest Load(StateReader state) => new(
        state.Has("estimator") ? state.GetObject<Pipeline>("estimator").Stages[0] : null,
        state.Has("search") ? SavedSearch.Load(state.GetGroup("search")) : null,
        state.GetTexts("dropMissing"))
    {
        Where = state.Has("where") ? Expr.Parse(state.GetText("where")) : null,
    };

    private void Save(StateWriter state, Job job)
    {
        state.Add("dropMissing", DropMissing);
        if (Where is not null)
        {
            state.Add("where", Where.ToString());
        }

        if (Search is null)
        {
            // A pipeline saves any stage, or refuses it by name.
            state.Add("estimator", new Pipeline(Estimator!));
        }
        else
        {
            state.AddGroup("search", group => SavedSearch.Save(group, Search, job));
        }
    }
}

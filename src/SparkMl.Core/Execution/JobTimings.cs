using System.Diagnostics;

namespace SparkMl;

/// <summary>The wall time that a job spent reading and in each stage, whenever that stage's work really ran.</summary>
/// <remarks>Stages run interleaved on several threads, so a pass is shared out in proportion to the time each was busy.</remarks>
public sealed class JobTimings
{
    internal static readonly object ReadingAccount = new();

    private readonly Dictionary<object, TimeSpan> _accounts = new(ReferenceEqualityComparer.Instance);
    private readonly Lock _gate = new();
    private TimeSpan _booked;

    /// <summary>The time spent reading sources.</summary>
    public TimeSpan Reading => Balance(ReadingAccount);

    private TimeSpan Booked
    {
        get
        {
            lock (_gate)
            {
                return _booked;
            }
        }
    }

    /// <summary>The time spent fitting and applying a model; for a pipeline, all of its stages.</summary>
    public TimeSpan Of(Transformer model) =>
        ((model as PipelineModel)?.Stages ?? []).Aggregate(Balance(model), (sum, stage) => sum + Of(stage));

    internal void Book(object account, TimeSpan time)
    {
        lock (_gate)
        {
            _accounts[account] = _accounts.GetValueOrDefault(account) + time;
            _booked += time;
        }
    }

    private TimeSpan Balance(object account)
    {
        lock (_gate)
        {
            return _accounts.GetValueOrDefault(account);
        }
    }

    /// <summary>Books the time until its disposal, less whatever was booked to other accounts meanwhile.</summary>
    internal sealed class Scope(JobTimings? timings, object? account = null) : IDisposable
    {
        private readonly long _start = Stopwatch.GetTimestamp();
        private readonly TimeSpan _bookedBefore = timings?.Booked ?? default;

        public object? Account { get; set; } = account;

        public void Dispose()
        {
            if (timings is not null && Account is not null)
            {
                TimeSpan own = Stopwatch.GetElapsedTime(_start) - (timings.Booked - _bookedBefore);
                timings.Book(Account, own > TimeSpan.Zero ? own : TimeSpan.Zero);
            }
        }
    }
}

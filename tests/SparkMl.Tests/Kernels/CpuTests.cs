using System.Collections.Concurrent;

namespace SparkMl.Tests;

public class CpuTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Nested_loops_run_every_step_once_within_the_thread_limit(int threads)
    {
        var cpu = new Cpu(threads);
        var runs = new int[20 * 30 * 3];
        ConcurrentDictionary<int, bool> seen = [];

        cpu.For(20, a => cpu.For(30, b => cpu.For(3, c =>
        {
            Interlocked.Increment(ref runs[(((a * 30) + b) * 3) + c]);
            seen[Environment.CurrentManagedThreadId] = true;
        })));

        runs.Should().OnlyContain(count => count == 1);
        seen.Count.Should().BeLessThanOrEqualTo(threads);
    }

    [Fact]
    public void All_threads_really_work_at_once()
    {
        using var barrier = new Barrier(4);
        var met = new bool[4];

        new Cpu(4).For(4, step => met[step] = barrier.SignalAndWait(TimeSpan.FromMinutes(1)));

        met.Should().OnlyContain(together => together);
    }

    [Fact]
    public void The_lowest_failing_step_gives_the_error()
    {
        var cpu = new Cpu(7);
        for (int trial = 0; trial < 200; trial++)
        {
            cpu.Invoking(it => it.ForOrdered(100, step => step % 10 == 7 ? throw new FormatException($"{step}") : "", _ => { }))
                .Should().Throw<FormatException>().WithMessage("7");
        }
    }

    [Fact]
    public void Ordered_results_arrive_in_order_and_production_stays_near()
    {
        (int produced, int furthestAhead) = (0, 0);
        List<int> consumed = [];

        new Cpu(3).ForOrdered(2000, step => new[] { step, Interlocked.Increment(ref produced) }, result =>
        {
            consumed.Add(result[0]);
            furthestAhead = Math.Max(furthestAhead, Volatile.Read(ref produced) - consumed.Count);
        });

        consumed.Should().Equal(Enumerable.Range(0, 2000));
        furthestAhead.Should().BeLessThanOrEqualTo(6);
    }

    [Fact]
    public void Cancelling_stops_a_loop_early()
    {
        using var source = new CancellationTokenSource();
        int steps = 0;

        new Cpu(3).With(source.Token).Invoking(cpu => cpu.For(100_000, _ =>
        {
            Interlocked.Increment(ref steps);
            source.Cancel();
        })).Should().Throw<OperationCanceledException>();

        steps.Should().BeLessThanOrEqualTo(3);
    }
}

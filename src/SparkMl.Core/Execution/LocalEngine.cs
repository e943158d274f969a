using SparkMl.Execution;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Runs tasks on threads of this process, without copying or serialising anything.</summary>
public sealed class LocalEngine(Cpu cpu) : IEngine
{
    /// <summary>An engine with a given number of threads.</summary>
    public LocalEngine(int threads)
        : this(new Cpu(threads))
    {
    }

    /// <summary>The engine that uses all cores.</summary>
    public static LocalEngine Default { get; } = new(Cpu.Default);

    /// <inheritdoc />
    public Cpu Cpu => cpu;

    /// <inheritdoc />
    public int Workers => 1;

    /// <inheritdoc />
    public ISession Open(Frame frame, Job job, bool keepPartitions) =>
        new LocalSession((keepPartitions ? frame.Cache() : frame).Plan, job, cpu.With(job.Cancellation));
}

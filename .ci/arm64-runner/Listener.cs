using Xunit;
using Xunit.Abstractions;

namespace Arm64Runner;

/// <summary>Gathers the tests that are found, prints failures, and signals the end of each search and of the run.</summary>
internal sealed class Listener : LongLivedMarshalByRefObject, IMessageSink, IDisposable
{
    private readonly SemaphoreSlim _ended = new(0);
    private ITestAssemblyFinished? _totals;

    public List<ITestCase> Cases { get; } = [];

    public bool HasPassed => _totals is { TestsRun: > 0, TestsFailed: 0 };

    public bool OnMessage(IMessageSinkMessage message)
    {
        switch (message)
        {
            case ITestCaseDiscoveryMessage found:
                Cases.Add(found.TestCase);
                break;
            case ITestFailed failure:
                Console.WriteLine($"Failed: {failure.Test.DisplayName}\n{failure.Messages[0]}");
                break;
            case ITestClassFinished finished:
                Console.WriteLine($"{finished.TestClass.Class.Name}: {finished.TestsRun} in {finished.ExecutionTime:F0} s");
                break;
            case ITestAssemblyFinished or IDiscoveryCompleteMessage:
                _totals = message as ITestAssemblyFinished;
                _ended.Release();
                break;
        }

        return true;
    }

    public void Wait() => _ended.Wait();

    public void Dispose() => _ended.Dispose();

    public override string ToString() => _totals is { } all
        ? $"{all.TestsRun - all.TestsFailed - all.TestsSkipped} passed, {all.TestsFailed} failed, {all.TestsSkipped} skipped"
        : "No test has run.";
}

/// <summary>Leaves every option at its default.</summary>
internal sealed class NoOptions : ITestFrameworkDiscoveryOptions, ITestFrameworkExecutionOptions
{
    public TValue GetValue<TValue>(string name) => default!;

    public void SetValue<TValue>(string name, TValue value) => throw new NotSupportedException("The options are fixed.");
}

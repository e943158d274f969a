using Spectre.Console;

namespace SparkMl.Cli;

/// <summary>Shows one bar per activity once work has lasted a while, and removes them when it is disposed.</summary>
/// <remarks>For a short job the bars would only flicker, and loading their library would take a good part of its time.</remarks>
internal sealed class ProgressBars : IProgress<JobProgress>, IDisposable
{
    private readonly OrderedDictionary<string, Bar> _bars = [];
    private readonly ManualResetEventSlim _ended = new();
    private readonly Task _painter;
    private Action<string> _writeLine;
    private Action<Bar>? _draw;

    public ProgressBars(TextWriter terminal, TimeSpan delay)
    {
        _writeLine = terminal.WriteLine;
        _painter = Task.Factory.StartNew(
            () => ShowAfter(delay, terminal), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public void WriteAbove(string line)
    {
        lock (_bars)
        {
            _writeLine(line);
        }
    }

    public void Report(JobProgress value)
    {
        lock (_bars)
        {
            if (!_bars.TryGetValue(value.Activity, out Bar? bar))
            {
                // An activity that ends early, as a fit that converges does, is over once the next begins.
                foreach (Bar earlier in _bars.Values)
                {
                    Move(earlier, 1);
                }

                bar = new Bar(value.Activity);
                _bars[value.Activity] = bar;
            }

            Move(bar, value.Total > 0 ? (double)value.Done / value.Total : 0);
        }
    }

    public void Dispose()
    {
        _ended.Set();
        _painter.GetAwaiter().GetResult();
        _ended.Dispose();
    }

    private void Move(Bar bar, double share)
    {
        bar.Share = share;
        _draw?.Invoke(bar);
    }

    private void ShowAfter(TimeSpan delay, TextWriter terminal)
    {
        if (delay == TimeSpan.Zero || !_ended.Wait(delay))
        {
            Show(terminal);
        }
    }

    private void Show(TextWriter terminal)
    {
        IAnsiConsole console =
            AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal), Interactive = InteractionSupport.Yes });
        console
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn { Alignment = Justify.Left }, new ProgressBarColumn(), new PercentageColumn())
            .Start(context =>
            {
                DrawOn(console, context);
                _ended.Wait();
            });
    }

    private void DrawOn(IAnsiConsole console, ProgressContext context)
    {
        Dictionary<Bar, ProgressTask> tasks = [];
        void Draw(Bar bar)
        {
            if (!tasks.TryGetValue(bar, out ProgressTask? task))
            {
                task = context.AddTask(Markup.Escape(Display.Printable(bar.Activity)));
                tasks[bar] = task;
            }

            task.Value = task.MaxValue * bar.Share;
        }

        lock (_bars)
        {
            _writeLine = console.WriteLine;
            _draw = Draw;
            foreach (Bar bar in _bars.Values)
            {
                Draw(bar);
            }
        }
    }

    private sealed class Bar(string activity)
    {
        public string Activity => activity;

        public double Share { get; set; }
    }
}

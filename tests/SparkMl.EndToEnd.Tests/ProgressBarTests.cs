using SparkMl.Cli;

namespace SparkMl.EndToEnd.Tests;

public class ProgressBarTests
{
    [Fact]
    public void Work_that_ends_before_the_delay_shows_its_warnings_and_no_bar()
    {
        Screen(TimeSpan.FromHours(1)).Should().Be($"warning: slow{Environment.NewLine}");
    }

    [Fact]
    public void Longer_work_shows_every_activity_so_far()
    {
        Screen(TimeSpan.Zero).Should().ContainAll("warning: slow", "Reading [red]", "100%", "Fitting", "25%");
    }

    private static string Screen(TimeSpan delay)
    {
        using var screen = new StringWriter();
        using (var bars = new ProgressBars(TextWriter.Synchronized(screen), delay))
        {
            bars.Report(new JobProgress("Reading [red]", 1, 2));
            bars.WriteAbove("warning: slow");
            bars.Report(new JobProgress("Fitting", 1, 4));
        }

        return screen.ToString();
    }
}

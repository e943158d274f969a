using System.Text;
using static System.FormattableString;

namespace SparkMl;

/// <summary>Draws each worker's tasks along the time, in as many lanes as ran at once.</summary>
internal static class TimelineChart
{
    private const int Left = 130, Width = 940, LaneHeight = 20;

    public static string Of(IReadOnlyList<TaskSpan> spans)
    {
        TimeSpan origin = spans.Min(span => span.Start);
        var time = new Axis("Seconds", [0, (spans.Max(span => span.End) - origin).TotalSeconds]);
        double At(TimeSpan moment) => Left + (Width * time.Share((moment - origin).TotalSeconds));
        List<string> activities = [.. spans.Select(span => span.Activity).Distinct()];

        var marks = new StringBuilder();
        int top = 0;
        foreach (IGrouping<string, TaskSpan> worker in spans.OrderBy(span => span.Start).GroupBy(span => span.Worker))
        {
            marks.Append(Invariant($"<text x='0' y='{top + 14}'>{Html.Text(worker.Key)}</text>"));
            List<TimeSpan> laneEnds = [];
            foreach (TaskSpan span in worker)
            {
                int lane = laneEnds.FindIndex(end => end <= span.Start);
                if (lane < 0)
                {
                    lane = laneEnds.Count;
                    laneEnds.Add(default);
                }

                laneEnds[lane] = span.End;
                int color = activities.IndexOf(span.Activity) % Html.Colors;
                double width = Math.Max(0.5, At(span.End) - At(span.Start) - 1);
                marks.Append(Invariant($"<rect class='c{color}' y='{top + (lane * LaneHeight) + 2}' "));
                marks.Append(Invariant($"x='{At(span.Start):F1}' width='{width:F1}' height='16'/>"));
            }

            top += (laneEnds.Count * LaneHeight) + 6;
        }

        IEnumerable<string> ticks = time.Ticks.Select(tick => Plot.UprightRule(Left + (Width * tick.Share), 0, top, $"{tick.Label} s"));
        return Invariant($"<svg viewBox='0 0 1100 {top + 22}' role='img' aria-label='Tasks over time'>{string.Concat(ticks)}{marks}</svg>")
            + Html.Legend(activities);
    }
}

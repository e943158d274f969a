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

        (var marks, int top) = (new StringBuilder(), 0);
        foreach (IGrouping<string, TaskSpan> worker in spans.OrderBy(span => span.Start).GroupBy(span => span.Worker))
        {
            marks.Append(Invariant($"<text x='0' y='{top + 14}'>{Html.Text(worker.Key)}</text>"));
            List<TimeSpan> laneEnds = [];
            foreach (TaskSpan span in worker)
            {
                int lane = laneEnds.FindIndex(end => end <= span.Start) is >= 0 and int free ? free : laneEnds.Count;
                laneEnds.AddRange(lane == laneEnds.Count ? [default] : []);
                laneEnds[lane] = span.End;
                marks.Append(
                    Invariant($"<rect class='c{activities.IndexOf(span.Activity) % Html.Colors}' y='{top + (lane * LaneHeight) + 2}' "))
                    .Append(
                        Invariant($"x='{At(span.Start):F1}' width='{Math.Max(0.5, At(span.End) - At(span.Start) - 1):F1}' height='16'/>"));
            }

            top += (laneEnds.Count * LaneHeight) + 6;
        }

        IEnumerable<string> ticks = time.Ticks.Select(tick => Plot.UprightRule(Left + (Width * tick.Share), 0, top, $"{tick.Label} s"));
        return Invariant($"<svg viewBox='0 0 1100 {top + 22}' role='img' aria-label='Tasks over time'>{string.Concat(ticks)}{marks}</svg>")
            + Html.Legend(activities);
    }
}

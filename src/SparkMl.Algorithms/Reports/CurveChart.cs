namespace SparkMl;

/// <summary>Draws a <see cref="LearningCurve" />.</summary>
internal static class CurveChart
{
    public static string Of(LearningCurve curve)
    {
        IReadOnlyList<double>[] series = curve.HeldOut.Count > 0 ? [curve.Training, curve.HeldOut] : [curve.Training];
        var rounds = new Axis(curve.KeptRound is null ? "Iteration" : "Round", [0, curve.LastRound], leastStep: 1);
        var plot = new Plot(rounds, new Axis(curve.Loss is null ? "Loss" : $"Loss ({curve.Loss})", series.SelectMany(losses => losses)));
        foreach ((int color, IReadOnlyList<double> losses) in series.Index())
        {
            // Each fit has a line of its own, since the losses of other rows do not lead on from the last.
            IEnumerable<Point> points = losses.Select((loss, round) => new Point(round, loss));
            foreach (IGrouping<int, Point> ofFit in points.GroupBy(point => curve.ContinuedAfter.Count(round => round < point.X)))
            {
                plot.Line(ofFit, color);
            }
        }

        string legend = series.Length > 1 ? Html.Legend(["Training", "Held out"]) : "";
        if (curve.KeptRound is not { } kept)
        {
            return plot + legend;
        }

        // Beside the first rounds' fall, the last of thousands look flat. The table tells them apart.
        string[][] milestones = curve.Milestones();
        return plot.Upright(kept, "kept") + legend + Html.Note($"{curve.Summary}.") + Html.Table(milestones[0], milestones.Skip(1));
    }
}

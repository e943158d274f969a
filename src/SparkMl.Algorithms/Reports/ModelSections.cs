namespace SparkMl;

/// <summary>The parts of a report that tell what a model learned, and how.</summary>
internal static class ModelSections
{
    private const int MostModels = 8;
    private const int MostFeatures = 20;
    private const int MostTrials = 200;

    public static string Of(Transformer model, TuningResult? tuning)
    {
        (string Name, Transformer Model)[] learners = [.. Flatten(model, "")];
        return string.Concat(
        [
            .. learners.Select(one => Losses(one.Name, one.Model)).Where(section => section.Length > 0).Take(MostModels),
            .. learners.Select(one => one.Model is ITreeModel trees ? Importances(one.Name, trees.FeatureImportances) : "")
                .Where(section => section.Length > 0).Take(MostModels),
            tuning?.Table() is [var headings, .. var trials] ? Trials(headings, trials, tuning.Notes()) : "",
        ]);
    }

    private static IEnumerable<(string, Transformer)> Flatten(Transformer model, string place) =>
        ((model as VotingModel)?.Models ?? (model as OneVsRestModel)?.Models) is { } members
            ? members.SelectMany((member, i) => Flatten(member, $"{place}{model.Name} member {i}, "))
            : (model as PipelineModel)?.Stages.SelectMany(stage => Flatten(stage, place)) ?? [(place + model.Name, model)];

    private static string Losses(string name, Transformer model)
    {
        IReadOnlyList<double>[] series = model switch
        {
            LogisticRegressionModel logistic => [logistic.Summary.LossHistory],
            LinearRegressionModel linear => [linear.Summary.LossHistory],
            MultilayerPerceptronModel network => [network.Summary.LossHistory],
            ITreeModel { ValidationLossHistory.Count: > 0 } trees => [trees.LossHistory, trees.ValidationLossHistory],
            ITreeModel trees => [trees.LossHistory],
            _ => [[]],
        };
        var plot =
            new Plot(new Axis("Iteration", [0, series[0].Count - 1], leastStep: 1), new Axis("Loss", series.SelectMany(losses => losses)));
        foreach ((int color, IReadOnlyList<double> losses) in series.Index())
        {
            plot.Line(losses.Select((loss, iteration) => new Point(iteration, loss)), color);
        }

        return series[0].Count < 2
            ? ""
            : Html.Section($"Loss history: {name}", plot + (series.Length > 1 ? Html.Legend(["Training", "Held out"]) : ""));
    }

    private static string Importances(string name, IReadOnlyList<FeatureImportance> features)
    {
        string Percent(double share) => Html.Number(100 * share / Math.Max(features[0].Importance, 1e-300), "F1");
        string Bar(double share) => $"<td style='width:50%'><div class='bar' style='width:{Percent(share)}%'></div></td>";

        return Html.Section(
            $"Feature importances: {name}",
            Html.Table(
                ["Feature", "", "Share"],
                features.Take(MostFeatures)
                    .Select(one => (one.Name, (IEnumerable<string>)[Bar(one.Importance), Html.Cell(Html.Number(one.Importance, "F4"))])))
            + Html.Shortened(MostFeatures, features.Count, "features"));
    }

    private static string Trials(string[] headings, string[][] trials, IEnumerable<string> notes) => Html.Section(
        "Tuning trials",
        Html.Table(headings, trials.Take(MostTrials).Select(cells => (cells.FirstOrDefault(""), cells.Skip(1).Select(Html.Cell))))
        + Html.Shortened(MostTrials, trials.Length, "trials, the best")
        + string.Concat(notes.Select(Html.Note)));
}

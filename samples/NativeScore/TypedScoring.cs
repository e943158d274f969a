using SparkMl;

namespace NativeScore;

internal enum Channel
{
    Shop,
    Web,
}

internal enum Outcome
{
    Kept,
    Returned,
}

internal sealed record Order(long Id, double Amount, Channel Channel, int? Items);

internal sealed record PastOrder(double Amount, Channel Channel, int Items, Outcome Label);

internal sealed record Forecast(long Id, Outcome Prediction, double ProbabilityReturned);

/// <summary>Scores the program's own records. No code is generated for them, so this works in a native program too.</summary>
internal static class TypedScoring
{
    public static void Run()
    {
        IEnumerable<PastOrder> past = Enumerable.Range(0, 100)
            .Select(i => new PastOrder(i, i % 2 == 0 ? Channel.Shop : Channel.Web, 1 + (i % 3), i < 60 ? Outcome.Kept : Outcome.Returned));
        PipelineModel model = new Pipeline(new TableFeaturizer(), new DecisionTreeClassifier()).Fit(Frame.FromObjects(past));

        Predictor<Order, Forecast> predictor = model.CreatePredictor<Order, Forecast>();
        foreach (Order order in new Order[] { new(1001, 12.5, Channel.Shop, Items: 2), new(1002, 90, Channel.Web, Items: null) })
        {
            Forecast forecast = predictor.Predict(order);
            Console.WriteLine($"Order {forecast.Id}: {forecast.Prediction}");
        }
    }
}

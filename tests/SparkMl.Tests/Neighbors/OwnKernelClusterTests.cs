using static SparkMl.Tests.ShardedKnnTests;

namespace SparkMl.Tests;

/// <summary>Users' distances and selections in shards and on workers, against a scan of all rows in one process.</summary>
public class OwnKernelClusterTests
{
    private static readonly Selection Stuck = new OwnKernels.Picking((_, positions) => positions.Clear());

    [Theory]
    [InlineData("Tied", "chebyshev")]
    [InlineData("Precise", "weighted")]
    [InlineData("Pixels", "canberra")]
    public void Shards_and_workers_give_the_answers_of_one_scan(string data, string name)
    {
        (Frame training, Frame queries) = ShardedData.Named(data);
        var search = new NearestNeighbors { K = 7, Distance = OwnKernels.All[name].Distance };
        object?[] expected = Answers((search with { Selection = OwnKernels.EveryRow }).Fit(training, new Job { Warn = null }), queries);

        foreach (Job job in Jobs(Registry.BuiltIn.With(name, _ => search.Distance)))
        {
            Answers(search.Fit(training, job), queries, job).Should().Equal(expected);
        }
    }

    [Fact]
    public void A_repeated_position_is_an_error_in_shards_and_on_workers()
    {
        (Frame training, Frame queries) = ShardedData.Precise;
        foreach (Job job in Jobs(Registry.BuiltIn.With(Stuck.Name, _ => Stuck)))
        {
            new KnnClassifier { Selection = Stuck }.Fit(training, job).Invoking(model => Answers(model, queries, job))
                .Should().Throw<BadDataException>().WithMessage("*The selection 'picky' gave position 0 twice*");
        }
    }

    private static Job[] Jobs(Registry registry) =>
        [ShardedData.Tight(), new Job { Engine = new InProcessEngine(registry, workers: 3, ShardedData.Budget), Warn = null }];
}

namespace SparkMl.Tests;

public sealed class CacheBudgetTests
{
    [Fact]
    public void Past_the_budget_partitions_are_read_again_and_the_model_is_the_same()
    {
        using var folder = new TempFolder();
        string path = folder.Write(
            "rows.csv", "x,label\n" + string.Concat(Enumerable.Range(0, 200_000).Select(i => $"{i % 101 * 0.37},{i % 101 / 40}\n")));
        (byte[] Model, long BytesRead) Fit(long budget)
        {
            var job = new Job { Engine = new LocalEngine(2, budget), Statistics = new() };
            Frame rows = Frame.Read(path, new() { KeepInMemory = false }, job);
            var pipeline = new Pipeline(new VectorAssembler { InputCols = ["x"] }, StageSpec.Parse("logistic:maxIter=10"));
            return (Make.Bytes(pipeline.Fit(rows, job)), job.Statistics.BytesRead);
        }

        ((byte[] Model, long BytesRead) roomy, (byte[] Model, long BytesRead) tight) = (Fit(1 << 30), Fit(500_000));

        tight.Model.Should().Equal(roomy.Model);
        tight.BytesRead.Should().BeGreaterThan(2 * roomy.BytesRead);
    }

    [Fact]
    public void A_shrunk_budget_keeps_an_eighth_and_grows_back_as_each_claimant_leaves()
    {
        Partition rows = Make.Numbered(100).Collect();
        long bytes = rows.Columns.Sum(column => column.Bytes);
        (var budget, var store, object first, object second) = (new CacheBudget(16 * bytes), new PartitionStore(20), new(), new());
        long KeptAfterAPass()
        {
            Enumerable.Range(0, 20).ToList().ForEach(partition => budget.GetOrCompute(store, partition, () => rows));
            return store.Bytes / bytes;
        }

        KeptAfterAPass().Should().Be(16);
        budget.Shrink(first);
        budget.Shrink(second);
        KeptAfterAPass().Should().Be(2);
        budget.Restore(second);
        KeptAfterAPass().Should().Be(8);
        budget.Restore(first);
        KeptAfterAPass().Should().Be(16);
    }
}

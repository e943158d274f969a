using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Sets our held-out losses beside those of LightGBM and XGBoost with their defaults, on the same folds.</summary>
internal static class QualityComparison
{
    public static void Run(Options options, Workspace workspace, TextWriter output)
    {
        QualityTable[] tables = [.. QualityTable.All.Where(table => options.Jobs.Count == 0 || options.Jobs.Contains(table.Name))];
        PeerEnvironment.Main.Install(options.RefreshPeers);
        output.WriteLine($"{Machine.Describe()} SparkMl is at {Repository.Describe()}.");
        output.WriteLine($"Peers: {PeerEnvironment.Main.Describe()}.");
        var files = tables.Select(table => new { table, File = table.PathIn(workspace) });
        Prepare(workspace, "quality.write", new { workspace.Data, files, FoldResult.Folds, FoldResult.Repeats });

        // Every fit has one thread, and the cores take them in order.
        var schedulers = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Environment.ProcessorCount);
        var cores = new TaskFactory(schedulers.ConcurrentScheduler);
        PeerFolds[] peers = [new(LightGbm, workspace), new(XgBoost, workspace)];
        Task.WhenAll(peers.Select(peer => cores.StartNew(() => peer.Complete(tables)))).GetAwaiter().GetResult();

        OurFolds[] ours = [.. tables.Select(table => new OurFolds(table, workspace))];
        int folds = options.Folds ?? FoldResult.Folds * FoldResult.Repeats;
        foreach (string changes in options.Changes.DefaultIfEmpty(""))
        {
            Task<FoldResult[]> Start(OurFolds side) =>
                Task.WhenAll(Enumerable.Range(0, folds).Select(fold => cores.StartNew(() => side.Run(fold, changes))));
            Task<FoldResult[]>[] runs = [.. ours.Select(Start)];
            output.WriteLine($"\nFolds: {folds}. Our parameters: {(changes == "" ? "the defaults" : changes)}.\n");
            var report = new QualityReport(output);
            report.WriteHeader();
            foreach ((OurFolds side, Task<FoldResult[]> run) in ours.Zip(runs))
            {
                report.WriteRow(side.Table, side.RowCount, run.GetAwaiter().GetResult(), [.. peers.Select(peer => peer.On(side.Table))]);
            }

            report.WriteSummary();
        }
    }
}

namespace SparkMl.Compare;

/// <summary>Our side of the MNIST jobs. Each matches a function of peers.py.</summary>
internal static class MnistJobs
{
    private const int Rounds = 3;

    public static Measurement Search(Folders folders)
    {
        (Frame train, Frame test) = Read(folders);
        PcaModel pca = new Pca { K = 50 }.Fit(train);
        (train, test) = (Frame.From(pca.Transform(train).Collect()), Frame.From(pca.Transform(test).Collect()));
        return Measurement.Of(
            () => new KnnClassifier { K = 5 }.Fit(train).Transform(test).EvaluateClassifier(), scores => scores.Accuracy, Rounds);
    }

    public static Measurement Pca(Folders folders)
    {
        Frame train = Frame.ReadIdx(folders.Mnist("train"));
        PcaModel FitAndProject()
        {
            PcaModel model = new Pca { K = 50 }.Fit(train);
            model.Transform(train).ForEachPartition(_ => { });
            return model;
        }

        return Measurement.Of(FitAndProject, model => model.ExplainedVariance.Sum(), Rounds);
    }

    public static Measurement WholeJob(Folders folders) => Measurement.SinceLaunch(
        () =>
        {
            (Frame train, Frame test) = Read(folders);
            return new Pipeline(new VectorAssembler(), new Pca { K = 50 }, new KnnClassifier { K = 5 })
                .Fit(train)
                .Transform(test)
                .EvaluateClassifier();
        },
        scores => scores.Accuracy);

    /// <summary>Times the first fit in a process, and scores it on the test set.</summary>
    public static Func<Folders, Measurement> Fit(Estimator classifier) => folders =>
    {
        (Frame train, Frame test) = Read(folders);
        return Measurement.Of(() => classifier.Fit(train), model => model.Transform(test).EvaluateClassifier().Accuracy);
    };

    public static Measurement BoostParity(Folders folders)
    {
        static Frame Parity(Frame digits) => Frame.From(new Partition(
            new Schema(digits.Schema["features"], digits.Schema["label"]),
            [digits.Collect().Numbers("features"), NumericColumn.Of(Array.ConvertAll(digits.ToNumbers("label"), digit => digit % 2))]));
        (Frame train, Frame test) = Read(folders);
        (train, test) = (Parity(train), Parity(test));
        var boosting = new GbtClassifier { MaxIter = 100, MaxDepth = 6, StepSize = 0.2 };
        return Measurement.Of(() => boosting.Fit(train), model => model.Transform(test).EvaluateClassifier().Accuracy);
    }

    public static void WriteCsv(Folders folders) => Frame.ReadIdx(folders.Mnist("train")).WriteCsv(folders.InScratch("mnist.csv"));

    public static Measurement ReadCsv(Folders folders) =>
        Measurement.Of(() => Frame.ReadCsv(folders.InScratch("mnist.csv")), frame => frame.Count());

    public static (Frame Train, Frame Test) Read(Folders folders) =>
        (Frame.ReadIdx(folders.Mnist("train")), Frame.ReadIdx(folders.Mnist("t10k")));
}

namespace SparkMl.Tests;

/// <summary>Each obvious call is held against the same stages, wired by hand and fitted one by one.</summary>
public class AdaptationTests
{
    private const int Rows = 60;

    private static readonly Frame Data = Frame.FromColumns(
        ("x", Make.Values(Rows, row => row == 7 ? double.NaN : row % 10)),
        ("colour", Enumerable.Range(0, Rows).Select(row => row % 3 == 0 ? "red" : "blue").ToArray()),
        ("w", Make.Values(Rows, row => 1 + (row % 4))),
        ("held", Make.Values(Rows, row => row % 7 / 6)),
        ("kind", Make.Values(Rows, row => row % 10 < 3 || row % 6 == 0 ? 1 : 0)));

    private static readonly GbtClassifier Gbt = new() { LabelCol = "kind", WeightCol = "w", ValidationIndicatorCol = "held" };
    private static readonly DecisionTreeClassifier Tree = new() { LabelCol = "kind", WeightCol = "w" };
    private static readonly LogisticRegression Logistic = new() { LabelCol = "kind", RegParam = 0.1 };
    private static readonly TableFeaturizer Table = new();

    private static readonly Dictionary<string, (Pipeline Pipeline, string Features)> Cases = new()
    {
        ["roles"] = (new(Table, Gbt), "x colour"),
        ["no trees"] = (new(Table, Logistic), "x colour=blue colour=red w held"),
        ["own Except"] = (new(Table with { Except = ["x"] }, Tree), "colour held"),
        ["named weight"] = (new(Table with { InputCols = ["x", "w"] }, Tree), "x w"),
        ["told no"] = (new(Table with { ForTrees = false }, Gbt), "x colour=blue colour=red"),
        ["told yes"] = (new(Table with { ForTrees = true, Except = ["x"] }, Logistic), "colour w held"),
        ["scaled first"] = (new(Table, new StandardScaler(), Gbt), "x colour=blue colour=red"),
        ["nested"] = (new(new Pipeline(Table), new Pipeline(new Pipeline(Gbt))), "x colour"),
        ["one-vs-rest"] = (new(Table, new OneVsRest { Classifier = Tree }), "x colour held"),
        ["voting trees"] = (new(Table, new VotingClassifier(Tree, new TrainingView(Gbt) { Bootstrap = true })), "x colour"),
        ["label indexed after"] = (new(Table, IndexedLabel(), Tree with { LabelCol = "label" }), "x colour held"),
        ["label indexed before"] = (new(IndexedLabel(), Table, Tree with { LabelCol = "label" }), "x colour held"),
        ["label made by a model"] = (new(Table, IndexedLabel().Fit(Data), Tree with { LabelCol = "label" }), "x colour held"),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_featurizer_learns_from_the_stages_after_it(string name)
    {
        (Pipeline pipeline, string features) = Cases[name];

        PipelineModel model = pipeline.Fit(Data);

        string.Join(' ', FeaturizerOf(model)!.FeatureNames).Should().Be(features);
        Make.Bytes(Make.Reload(pipeline).Fit(Data)).Should().Equal(Make.Bytes(model));
        Make.Bytes(pipeline.Adapt(Data.Schema).Fit(Data)).Should().Equal(Make.Bytes(model));
    }

    [Fact]
    public void The_obvious_call_predicts_as_stages_wired_by_hand()
    {
        Frame features = Data.Through(Table with { InputCols = ["x", "colour"], ForTrees = true });

        Probabilities(new Pipeline(Table, Gbt).Fit(Data).Transform(Data.Select("x", "colour")))
            .Should().Equal(Probabilities(features.Through(Gbt)));
    }

    [Fact]
    public void In_a_mixed_vote_each_member_gets_the_features_that_suit_it()
    {
        var scaled = new Pipeline(new StandardScaler(), Tree);
        TableFeaturizer byHand = Table with { Except = ["kind", "w"] };
        Frame[] alone =
        [
            Data.Through(byHand with { ForTrees = true }).Through(Tree),
            Data.Through(byHand).Through(Logistic),
            Data.Through(byHand).Through(scaled),
        ];

        var voter = new VotingClassifier(Tree, Logistic, scaled) { Voting = Voting.Soft };
        PipelineModel model = Make.Reload(new Pipeline(Table, voter).Fit(Data));

        model.Stages.Select(stage => stage.GetType()).Should().Equal(typeof(TableFeaturizerModel), typeof(VotingModel));
        double[][] each = Array.ConvertAll(alone, Probabilities);
        double[] mean = Make.Values(2 * Rows, i => each.Average(member => member[i]));
        Probabilities(model.Transform(Data)).Should().Equal(mean, Tables.Within(1e-12));

        Predictor predictor = model.CreatePredictor();
        RowBuffer row = predictor.CreateBuffer().Set("colour", "blue").Set("held", 0).Set("w", 4);
        predictor.Predict(row);
        row.GetVector("probability").ToArray().Should().Equal(mean[14..16], Tables.Within(1e-12));
    }

    [Fact]
    public void The_second_vector_has_only_as_many_categories_as_trees_take()
    {
        Frame towns = Frame.FromColumns(("town", Enumerable.Range(0, 900).Select(row => row == 0 ? null : $"t{row % 300}").ToArray()));
        Job quiet = new() { Warn = null };
        double[][] Vectors(TableFeaturizer featurizer, string column) =>
            featurizer.Fit(towns, quiet).Transform(towns).ToVectors(column, quiet);

        Vectors(Table with { TreeOutputCol = "second" }, "second").SelectMany(row => row)
            .Should().Equal(Vectors(Table with { ForTrees = true }, "features").SelectMany(row => row));
        Heard.Fitting(Table with { TreeOutputCol = "second" }, towns).Should().ContainSingle().Which.Should().Contain("255 most frequent");
    }

    [Fact]
    public void A_search_adapts_each_trial_and_keeps_every_role_out_of_all()
    {
        IStage learner = Tree with { WeightCol = null };
        ParamGrid grid = new ParamGrid(new Pipeline(Table, learner))
            .Add(learner, "learner", new IStage[] { learner, Logistic, Tree }, (_, other) => other);
        var search = new GridSearch(grid) { Validation = Validation.On(Data), WeightCol = "held", Metric = Metric.LogLoss };

        TuningResult result = search.Run(Data);

        result.Trials.Should().HaveCount(3).And.AllSatisfy(trial =>
        {
            var stage = (IStage)trial.Parameters["learner"]!;
            Frame byHand = Data.Through(Table with { InputCols = ["x", "colour"], ForTrees = stage is ITreeLearner }).Through(stage);
            trial.Score.Should().Be(byHand.EvaluateClassifier(new EvaluationOptions { WeightCol = "held" }).LogLoss);
        });
        result.BestModel.Inputs.Names.Should().Equal("x", "colour");
    }

    [Fact]
    public void The_assembler_leaves_out_weights_and_flags_unless_they_are_named()
    {
        Frame numbers = Data.Drop("colour").Rename("kind", "label");
        GbtClassifier gbt = Gbt with { LabelCol = "label" };

        new Pipeline(new VectorAssembler(), gbt).Fit(numbers).Inputs.Names.Should().Equal("x");
        new Pipeline(new VectorAssembler { InputCols = ["x", "w"] }, gbt).Fit(numbers).Inputs.Names.Should().Equal("x", "w");
    }

    [Fact]
    public void The_assembler_leaves_out_a_label_of_any_name_even_where_a_projection_would_hide_it()
    {
        Frame numbers = Data.Select("w", "held", "kind");

        new Pipeline(new VectorAssembler(), Logistic).Fit(numbers).Inputs.Names.Should().Equal("w", "held");
        new Pipeline(new VectorAssembler(), new Pca { K = 2 }, Logistic).Fit(numbers).Inputs.Names.Should().Equal("w", "held");
    }

    [Fact]
    public void No_member_of_a_voter_learns_from_the_weights_or_flags_of_another()
    {
        var voter = new VotingClassifier(new Pipeline(Table, Gbt), new Pipeline(Table, Logistic));

        new Pipeline(voter).Fit(Data).Inputs.Names.Should().Equal("x", "colour");
    }

    [Fact]
    public void A_strategy_that_trees_never_see_gets_a_warning()
    {
        TableFeaturizer medians = Table with { Strategy = ImputeStrategy.Median };

        Heard.Fitting(new Pipeline(medians, Tree), Data).Should().ContainSingle().Which.Should().Contain("has no effect");
        Heard.Fitting(new Pipeline(medians, new VotingClassifier(Tree, Logistic)), Data).Should().BeEmpty();
    }

    [Fact]
    public void A_stage_of_ones_own_can_adapt_too() =>
        new Pipeline(new Pipeline(new ChoosesFirstFreeColumn()), Gbt).Fit(Data.Select("w", "kind", "held", "x")).Inputs.Names
            .Should().Equal("x");

    private static StringIndexer IndexedLabel() => new() { InputCol = "kind", OutputCol = "label" };

    private static double[] Probabilities(Frame scored) => [.. scored.ToVectors("probability").SelectMany(row => row)];

    private static TableFeaturizerModel? FeaturizerOf(Transformer model) => model is PipelineModel pipeline
        ? pipeline.Stages.Select(FeaturizerOf).FirstOrDefault(found => found is not null)
        : model as TableFeaturizerModel;

    private sealed class ChoosesFirstFreeColumn : IAdaptiveStage
    {
        public string Name => "first-free";

        public IReadOnlyList<IStage> Adapt(StagePlace place)
        {
            string free = place.Input.Names.Except(place.Labels).Except(place.Reserved).First();
            return [new VectorAssembler { InputCols = [free] }, .. place.Later];
        }

        public Schema TransformSchema(Schema input) => throw new InvalidOperationException("It has not adapted.");

        public Transformer Fit(Frame data, Job? job = null) => throw new InvalidOperationException("It has not adapted.");
    }
}

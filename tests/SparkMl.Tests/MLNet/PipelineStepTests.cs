using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using SparkMl.MLNet;

namespace SparkMl.Tests.MLNet;

public class PipelineStepTests
{
    // Keys go by first occurrence, which differs from the order of our classes.
    private static readonly string[] Kinds = ["pine", "ash", "oak"];
    private static readonly Plant[] Training = Grow(90, seed: 1);
    private static readonly Plant[] Unseen = Grow(60, seed: 2);
    private static readonly KnnClassifier Knn = new() { K = 5, Weights = NeighborWeights.Distance };

    private readonly MLContext _ml = new(seed: 1);

    private IDataView Train => _ml.Data.LoadFromEnumerable(Training);

    private IDataView Test => _ml.Data.LoadFromEnumerable(Unseen);

    private ValueToKeyMappingEstimator ToKeys => _ml.Transforms.Conversion.MapValueToKey("Label", "Kind");

    private IEstimator<ITransformer> FromKeys => _ml.Transforms.Conversion.MapKeyToValue("Answer", "PredictedLabel");

    [Fact]
    public void A_pipeline_that_ends_in_knn_gives_our_own_answers()
    {
        Frame expected = Direct(Knn, plant => plant.Kind);

        TransformerChain<ITransformer> model = ToKeys.Append(Step(Knn)).Append(FromKeys).Fit(Train);
        IDataView scored = model.Transform(Test);
        using PredictionEngine<Plant, KindGuess> engine = _ml.Model.CreatePredictionEngine<Plant, KindGuess>(model);
        KindGuess[] guesses = [.. Unseen.Select(engine.Predict)];

        float[] scores = [.. expected.ToVectors("probability").SelectMany(p => new[] { (float)p[2], (float)p[0], (float)p[1] })];
        scored.ReadTexts("Answer").Should().Equal(expected.ToTexts("prediction"));
        scored.Schema["Score"].SlotNames().Should().Equal(Kinds);
        scored.ReadVectors("Score").SelectMany(row => row).Should().Equal(scores);
        guesses.Select(guess => guess.Answer).Should().Equal(expected.ToTexts("prediction"));
        guesses.SelectMany(guess => guess.Score).Should().Equal(scores);
        _ml.MulticlassClassification.Evaluate(scored).MicroAccuracy.Should().Be(expected.EvaluateClassifier().Accuracy).And.BeLessThan(1);
    }

    [Fact]
    public void Cross_validation_fits_a_step_on_each_fold() =>
        _ml.MulticlassClassification.CrossValidate(Train, ToKeys.Append(Step(Knn)), numberOfFolds: 2)
            .Should().HaveCount(2).And.AllSatisfy(fold =>
            {
                Frame held = fold.ScoredHoldOutSet.ToFrame().Select("Features", "Kind").Cache();
                HashSet<double> heldOut = [.. held.ToVectors("Features").Select(features => features[0])];
                Frame others = ToFrame(Array.FindAll(Training, plant => !heldOut.Contains(plant.Features[0])), plant => plant.Kind);
                Frame expected = Knn.Fit(others, Views.Quiet).Transform(held);

                fold.Metrics.MicroAccuracy.Should().Be(expected.EvaluateClassifier("Kind", job: Views.Quiet).Accuracy);
            });

    [Fact]
    public void A_model_of_zeros_and_ones_is_binary_beside_a_bool_label()
    {
        Transformer model = (Knn with { LabelCol = "IsOak" }).Fit(ToFrame(Training, plant => plant.IsOak ? 1 : 0).Rename("label", "IsOak"));

        _ml.BinaryClassification.Evaluate(model.AsTransformer(Views.Quiet).Transform(Test), "IsOak").Accuracy
            .Should().Be(Direct(Knn, plant => plant.IsOak).EvaluateClassifier().Accuracy);
    }

    [Fact]
    public void Shuffled_rows_keep_their_ids_and_their_answers()
    {
        IDataView scored = Step(new KnnRegressor { LabelCol = "Height" }).Fit(Train).Transform(_ml.Data.Cache(Test));
        using DataViewRowCursor cursor = scored.GetRowCursor([scored.Schema["Score"]], new Random(1));
        ValueGetter<DataViewRowId> getId = cursor.GetIdGetter();
        ValueGetter<float> getScore = cursor.GetGetter<float>(scored.Schema["Score"]);
        List<(DataViewRowId Id, float Score)> rows = [];
        while (cursor.MoveNext())
        {
            (DataViewRowId Id, float Score) row = default;
            getId(ref row.Id);
            getScore(ref row.Score);
            rows.Add(row);
        }

        rows.Select(row => row.Id.Low).Should().NotBeInAscendingOrder();
        rows.OrderBy(row => row.Id.Low).Select(row => row.Score).Should().Equal(scored.Read<float>("Score"));
    }

    [Fact]
    public void A_bool_label_gives_binary_answers_that_follow_the_threshold()
    {
        var learner = new LogisticRegression { Thresholds = [0.8, 0.2] };
        Frame expected = Direct(learner, plant => plant.IsOak);
        double[] chances = [.. expected.ToVectors("probability").Select(both => both[1])];
        double[] ofOaks = [.. chances.Where((_, i) => Unseen[i].IsOak)];
        double[] ofOthers = [.. chances.Where((_, i) => !Unseen[i].IsOak)];

        IDataView scored = Step(learner with { LabelCol = "IsOak" }).Fit(Train).Transform(Test);
        CalibratedBinaryClassificationMetrics metrics = _ml.BinaryClassification.Evaluate(scored, "IsOak");

        chances.Should().Contain(chance => chance > 0.2 && chance < 0.5);
        scored.Read<bool>("PredictedLabel").Should().Equal(chances.Select(chance => chance > 0.2));
        scored.Read<float>("Probability").Should().Equal(chances.Select(chance => (float)chance));
        metrics.Accuracy.Should().Be(expected.EvaluateClassifier().Accuracy);
        metrics.AreaUnderRocCurve.Should().BeApproximately(ofOaks.Average(oak => ofOthers.Average(other => oak > other ? 1 : 0)), 1e-9);
    }

    [Fact]
    public void A_regressor_gives_a_score()
    {
        double[] expected = Direct(new KnnRegressor(), plant => plant.Height).ToNumbers("prediction");

        IDataView scored = Step(new KnnRegressor { LabelCol = "Height" }).Fit(Train).Transform(Test);

        scored.Read<float>("Score").Should().Equal(expected.Select(height => (float)height));
        _ml.Regression.Evaluate(scored, "Height").MeanAbsoluteError
            .Should().BeApproximately(expected.Select((height, i) => Math.Abs(height - Unseen[i].Height)).Average(), 1e-5);
    }

    [Fact]
    public void A_key_that_training_lacked_keeps_its_slot()
    {
        ValueToKeyMappingTransformer keys = ToKeys.Fit(Train);
        IDataView withoutAsh = keys.Transform(_ml.Data.LoadFromEnumerable(Training.Where(plant => plant.Kind != "ash")));

        IDataView scored = Step(Knn).Fit(withoutAsh).Transform(keys.Transform(Test));

        scored.ReadVectors("Score").Should().OnlyContain(scores => scores.Length == 3 && scores[1] == 0);
        scored.Read<uint>("PredictedLabel").Distinct().Should().BeEquivalentTo([1u, 3u]);
    }

    [Fact]
    public void A_label_that_the_stage_indexes_comes_back_in_its_own_terms()
    {
        var indexing = new Pipeline(new StringIndexer { OutputCol = "index" }, Knn with { LabelCol = "index" });

        IDataView scored = ToKeys.Append(Step(indexing)).Append(FromKeys).Fit(Train).Transform(Test);

        scored.ReadTexts("Answer").Should().Equal(Direct(Knn, plant => plant.Kind).ToTexts("prediction"));
    }

    [Fact]
    public void Nested_stages_all_find_the_features_under_their_own_default()
    {
        var voter = new VotingClassifier(Knn, new Pipeline(new Pca { K = 1 }, Knn));

        IDataView scored = ToKeys.Append(Step(voter)).Append(FromKeys).Fit(Train).Transform(Test);

        scored.ReadTexts("Answer").Should().Equal(Direct(voter, plant => plant.Kind).ToTexts("prediction"));
    }

    [Fact]
    public void The_promised_columns_are_those_that_the_model_adds()
    {
        IStage[] stages =
        [
            Knn,
            Knn with { LabelCol = "Kind", PredictionCol = "guess", RawPredictionCol = "votes" },
            new KnnRegressor { LabelCol = "Height" },
            new ThresholdSearch { Classifier = Knn with { LabelCol = "IsOak" }, Folds = 2 },
            new Pipeline(new Pca { K = 1 }, Knn),
            new Pipeline(new TableFeaturizer { InputCols = ["Height", "IsOak"] }, Knn),
            new NearestNeighbors(),
            Knn.Fit(ToFrame(Training, plant => plant.Kind), Views.Quiet),
        ];
        IDataView keyed = ToKeys.Fit(Train).Transform(Train);

        stages.Should().AllSatisfy(stage => Describe(Step(stage).GetOutputSchema(ShapeOf(keyed.Schema)))
            .Should().BeEquivalentTo(Describe(ShapeOf(Step(stage).Fit(keyed).GetOutputSchema(keyed.Schema)))));
    }

    [Fact]
    public void A_transform_replaces_the_features_for_the_next_step()
    {
        Frame rows = ToFrame(Training, plant => plant.Kind);
        double[][] expected = new Pca { K = 1 }.Fit(rows).Transform(rows).ToVectors("features");

        IDataView projected = Step(new Pca { K = 1 }).Append(_ml.Transforms.CopyColumns("Copy", "Features")).Fit(Train).Transform(Train);

        projected.ReadVectors("Copy").Select(vector => vector.Single()).Should().Equal(expected.Select(vector => (float)vector[0]));
    }

    [Fact]
    public void Fitting_reads_the_columns_that_it_needs_once()
    {
        var view = new WatchedView(Train);

        Step(Knn with { LabelCol = "Kind" }).Fit(view);

        view.Cursors.Should().Equal("Features Kind");
    }

    [Fact]
    public void Batches_keep_every_row_in_its_place_with_its_other_columns()
    {
        double[] numbers = [.. Enumerable.Range(0, 20_000).Select(i => i % 7 == 0 ? double.NaN : i)];
        IDataView view = Frame.FromColumns(("x", numbers), ("tags", Array.ConvertAll(numbers, x => new[] { $"{x}" }))).ToDataView();
        var skipping = new VectorAssembler { InputCols = ["x"], HandleInvalid = HandleInvalid.Skip };

        IDataView scored = Step(skipping).Fit(view).Transform(view);

        _ml.Data.CreateEnumerable<Tagged>(scored, reuseRowObject: false).Select(row => (row.Features[0], row.Tags[0]))
            .SequenceEqual(numbers.Select(x => ((float)x, $"{x}"))).Should().BeTrue();
    }

    [Fact]
    public void Wide_sparse_features_give_our_own_answers_in_batches_and_alone()
    {
        SparseVector[] vectors = [.. Enumerable.Range(0, 30).Select(i => new SparseVector(5000, [i % 3, 100 + i], [2, 1]))];
        Frame rows = Frame.FromArrays(vectors, Enumerable.Range(0, 30).Select(i => i % 3 * 10.0).ToArray());
        IDataView view = rows.ToDataView();

        SparkMlTransformer model = Step(new KnnRegressor { K = 3 }).Fit(view);

        model.Transform(view).Read<float>("Score").Should().Equal(view.Read<float>("label"));
        OneByOne(model, view).Should().Equal(view.Read<float>("label"));
    }

    [Fact]
    public void A_model_of_a_table_reads_text_flags_and_dates_in_batches_and_alone()
    {
        Frame table = Frame.FromColumns(
            ("kind", Array.ConvertAll(Training, plant => plant.Kind)),
            ("isTall", Array.ConvertAll(Training, plant => plant.Height > 4)),
            ("planted", Array.ConvertAll(Training, plant => DateTime.UnixEpoch.AddDays(Math.Round(100 * plant.Features[0])))),
            ("age", Array.ConvertAll(Training, plant => (int)(10 * plant.Features[1]))),
            ("label", Array.ConvertAll(Training, plant => plant.Height)));
        PipelineModel model = new Pipeline(new TableFeaturizer(), new KnnRegressor()).Fit(table, Views.Quiet);
        float[] expected = Array.ConvertAll(model.Transform(table).ToNumbers("prediction", Views.Quiet), height => (float)height);
        IDataView plain = table.ToDataView(exact: ["age"]);
        IDataView view = _ml.Transforms.Conversion.MapValueToKey("kind").Fit(plain).Transform(plain);

        model.AsTransformer(Views.Quiet).Transform(view).Read<float>("Score").Should().Equal(expected);
        OneByOne(model.AsTransformer(), view).Should().Equal(expected);
    }

    [Fact]
    public void Saving_says_what_to_do_instead_and_that_works()
    {
        TransformerChain<SparkMlTransformer> model = ToKeys.Append(Step(Knn)).Fit(Train);
        using var theirs = new MemoryStream();
        using var ours = new MemoryStream();

        _ml.Model.Invoking(models => models.Save(model, Train.Schema, new MemoryStream()))
            .Should().Throw<NotSupportedException>().WithMessage("ML.NET cannot save the step 'knn'*AsTransformer()*");
        _ml.Model.Save(model.First(), Train.Schema, theirs);
        model.LastTransformer.Model.Save(ours);
        ours.Position = 0;
        TransformerChain<SparkMlTransformer> loaded =
            _ml.Model.Load(theirs, out _).Append(Transformer.Load(ours).AsTransformer(Views.Quiet));

        loaded.Transform(Test).Read<uint>("PredictedLabel").Should().Equal(model.Transform(Test).Read<uint>("PredictedLabel"));
    }

    [Fact]
    public void Columns_that_do_not_suit_are_named_before_any_row_is_read()
    {
        IDataView ragged = _ml.Data.LoadFromEnumerable([new Tagged()]);
        IDataView pines = _ml.Data.LoadFromEnumerable(Training.Take(1));
        SparkMlTransformer ready = Knn.Fit(ToFrame(Training, plant => plant.Kind), Views.Quiet).AsTransformer();

        Step(Knn).Invoking(step => step.Fit(ragged)).Should().Throw<SchemaException>()
            .WithMessage("knn: There is no column 'features'.*'Features' is left out, since its vectors have no fixed length.");
        ToKeys.Append(Step(Knn with { K = 0 })).Invoking(pipeline => pipeline.Fit(Train)).Should().Throw<ParameterException>();
        ready.Invoking(step => step.Transform(ToKeys.Fit(pines).Transform(pines))).Should().Throw<SchemaException>()
            .WithMessage("The model predicts 'ash', but the keys of column 'Label' stand for*");
    }

    private static Plant[] Grow(int count, int seed)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable.Range(0, count).Select(i => new Plant
            {
                Features = [(i % 3) + (1.6f * random.NextSingle()), random.NextSingle()],
                Kind = Kinds[i % 3],
                IsOak = i % 3 == 2,
                Height = (3 * (i % 3)) + random.NextSingle(),
            }),
        ];
    }

    private static SparkMlEstimator Step(IStage stage) => stage.AsEstimator(Views.Quiet);

    private static Frame ToFrame<T>(Plant[] plants, Func<Plant, T> label) =>
        Frame.FromArrays(Array.ConvertAll(plants, plant => plant.Features), plants.Select(label).ToArray());

    private static Frame Direct<T>(Estimator estimator, Func<Plant, T> label) =>
        Frame.From(estimator.Fit(ToFrame(Training, label), Views.Quiet).Transform(ToFrame(Unseen, label)).Collect(Views.Quiet));

    private static List<float> OneByOne(ITransformer model, IDataView view)
    {
        IRowToRowMapper mapper = model.GetRowToRowMapper(view.Schema);
        DataViewSchema.Column score = mapper.OutputSchema["Score"];
        using DataViewRowCursor cursor = view.GetRowCursor(mapper.GetDependencies([score]));
        ValueGetter<float> get = mapper.GetRow(cursor, [score]).GetGetter<float>(score);
        List<float> scores = [];
        while (cursor.MoveNext())
        {
            float value = 0;
            get(ref value);
            scores.Add(value);
        }

        return scores;
    }

    private static SchemaShape ShapeOf(DataViewSchema schema) =>
        new Loader(schema).Append(new EstimatorChain<ITransformer>()).GetOutputSchema();

    // Only fitting tells whether a vector has names for its slots.
    private static string[] Describe(IEnumerable<SchemaShape.Column> shape) =>
    [
        .. shape.Where(column => column.Name != "SlotNames").Select(column =>
            $"{column.Name} {column.Kind} {column.ItemType} {column.IsKey} ({string.Join(", ", Describe(column.Annotations))})"),
    ];

    public sealed class Plant
    {
        [VectorType(2)]
        public float[] Features { get; set; } = [];

        public string Kind { get; set; } = "";

        public bool IsOak { get; set; }

        public float Height { get; set; }
    }

    public sealed class KindGuess
    {
        public string Answer { get; set; } = "";

        public float[] Score { get; set; } = [];
    }

    public sealed class Tagged
    {
        public float[] Features { get; set; } = [];

        [ColumnName("tags")]
        public string[] Tags { get; set; } = [];
    }

    private sealed class Loader(DataViewSchema schema) : IDataLoader<object>
    {
        public DataViewSchema GetOutputSchema() => schema;

        public IDataView Load(object input) => throw new NotSupportedException();

        public void Save(ModelSaveContext ctx) => throw new NotSupportedException();
    }
}

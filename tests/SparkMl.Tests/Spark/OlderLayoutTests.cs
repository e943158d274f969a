using SparkMl.Spark;
using SparkMl.Tests.IO;
using static SparkMl.Tests.SparkFolder;

namespace SparkMl.Tests;

public sealed class OlderLayoutTests : FileTest
{
    private SparkFolder Spark => new(Folder);

    [Fact]
    public async Task A_2_0_pipeline_has_labels_an_encoder_without_data_and_a_logistic_model_without_a_matrix()
    {
        Spark.Stage("m", "tuning.TrainValidationSplitModel");
        Spark.Pipeline("m/bestModel", 3);
        Spark.Pipeline("m/bestModel/stages/0_u", 2);
        Spark.Stage("m/bestModel/stages/0_u/stages/0_u", "feature.StringIndexerModel", "'inputCol':'land','outputCol':'i'");
        await Spark.Data("m/bestModel/stages/0_u/stages/0_u/data", new { labels = new List<string> { "NA", "DE", "FR" } });
        Spark.Stage("m/bestModel/stages/0_u/stages/1_u", "feature.OneHotEncoder", "'inputCol':'i','outputCol':'h'");
        Spark.Stage("m/bestModel/stages/1_u", "feature.VectorAssembler", "'inputCols':['h','x'],'outputCol':'features'");
        Spark.Stage("m/bestModel/stages/2_u", "classification.LogisticRegressionModel", "'threshold':0.9");
        await Spark.Data(
            "m/bestModel/stages/2_u/data", new { numClasses = 2, numFeatures = 3, intercept = 0.5, coefficients = Dense(1, 2, 4) });

        PipelineModel model = SparkModel.Load(Folder.PathOf("m"));
        Frame scored = model.Transform(Read("land,x\nNA,0\nDE,1\nFR,-1\n", new() { Expected = model.Inputs }));

        scored.ToVectors("rawPrediction").Select(raw => raw[1]).Should().Equal(1.5, 6.5, -3.5);
        scored.ToVectors("probability")[0][1].Should().BeApproximately(1 / (1 + Math.Exp(-1.5)), 1e-15);
        scored.ToNumbers("prediction").Should().Equal(0, 1, 0);
        model.Transform(Read("land,x\nDE,\n")).Invoking(it => it.Collect())
            .Should().Throw<BadDataException>().WithMessage("*Row 1*'x' is missing*");
    }

    [Fact]
    public async Task A_2_x_perceptron_keeps_its_layers_with_its_weights_and_a_lone_input_may_be_a_vector()
    {
        Spark.Pipeline("m", 2);
        Spark.Stage("m/stages/0_u", "feature.VectorAssembler", "'inputCols':['v'],'outputCol':'features'");
        Spark.Stage("m/stages/1_u", "classification.MultilayerPerceptronClassificationModel");
        await Spark.Data("m/stages/1_u/data", new { layers = new List<int> { 2, 2 }, weights = Dense(1, 2, 3, 4, 5, 6) });

        SparkModel.Load(Folder.PathOf("m")).Transform(Frame.FromColumns(("v", new double[,] { { 10, 100 } }))).ToVectors("rawPrediction")[0]
            .Should().Equal(315, 426);
    }

    [Theory]
    [InlineData("euclidean", 1)]
    [InlineData("cosine", 0)]
    public async Task Clusters_go_by_their_numbers_and_may_be_sparse(string distance, double nearest)
    {
        Spark.Stage("m", "clustering.KMeansModel", $"'distanceMeasure':'{distance}'");
        await Spark.Data(
            "m/data",
            new { clusterIdx = 1, clusterCenter = Dense(1, 1) },
            new { clusterIdx = 0, clusterCenter = new Vec { Size = 2, Indices = [1], Values = [9] } });

        Make.Reload(SparkModel.Load(Folder.PathOf("m"))).CreatePredictor().Predict([0, 1]).Should().Be(nearest);
    }

    [Fact]
    public async Task One_against_the_rest_goes_by_margins_also_without_probabilities()
    {
        Spark.Stage("m", "classification.OneVsRestModel", more: ",'numClasses':3");
        foreach (int label in new[] { 0, 1, 2 })
        {
            Spark.Stage($"m/model_{label}", "classification.LinearSVCModel");
            await Spark.Data($"m/model_{label}/data", new { coefficients = Dense(label - 1), intercept = label == 1 ? -5.0 : -9 });
        }

        Frame scored = Make.Reload(SparkModel.Load(Folder.PathOf("m"))).Transform(Frame.FromArrays(new double[,] { { -7 }, { 0 }, { 7 } }));

        scored.Schema.Names.Should().Equal("features", "prediction", "rawPrediction");
        scored.ToNumbers("prediction").Should().Equal(0, 1, 2);
    }

    [Theory]
    [InlineData(new[] { 1.0 }, new[] { 20.0, 10, 20, 20 })]
    [InlineData(new[] { 0.0, 1 }, new[] { 10.0, 10, 20, 10 })]
    public async Task What_is_no_category_goes_with_the_larger_set(double[] left, double[] expected)
    {
        Spark.Stage("m", "regression.DecisionTreeRegressionModel", more: ",'numFeatures':1");
        await Spark.Data("m/data", Leaf(2, 20), Branch(0, 1, 2, categories: 3, left), Leaf(1, 10));

        SparkModel.Load(Folder.PathOf("m")).Transform(Frame.FromArrays(new double[,] { { 0 }, { 1 }, { 2 }, { 7 } }))
            .ToNumbers("prediction")
            .Should().Equal(expected);
    }

    [Fact]
    public async Task Cycles_and_sizes_that_disagree_name_the_stage_and_the_file()
    {
        void ShouldFail(string message) =>
            FluentActions.Invoking(() => SparkModel.Load(Folder.PathOf("m"))).Should().Throw<BadModelException>().WithMessage(message);

        Spark.Stage("m", "classification.DecisionTreeClassificationModel", more: ",'numFeatures':1,'numClasses':2");
        await Spark.Data("m/data", Branch(0, 1, 2, -1, 0.5), Leaf(1, 0, 1, 0), Branch(2, 0, 1, -1, 0.7));
        ShouldFail("*DecisionTreeClassificationModel*part-00000.parquet: node 2 of tree 0 leads to node 0*cycle.");
        await Spark.Data("m/data", Leaf(0, 0, 1, 2, 3));
        ShouldFail("*DecisionTreeClassificationModel*part-00000.parquet: impurityStats of node 0 holds 3 values instead of 2.");

        Spark.Pipeline("m", 2);
        Spark.Stage("m/stages/0_u", "feature.VectorAssembler", "'inputCols':['a','b'],'outputCol':'features'");
        Spark.Stage("m/stages/1_u", "regression.LinearRegressionModel");
        await Spark.Data("m/stages/1_u/data", new { intercept = 0.0, coefficients = Dense(1, 2, 3) });
        ShouldFail("*LinearRegressionModel*part-00000.parquet*length 2, but must hold vectors of length 3*");
        SparkModel.Load(Folder.PathOf("m"), new() { Inputs = new(Field.Vector("b", 2)) }).CreatePredictor().Predict([1, 10, 100])
            .Should().Be(321);
    }

    [Fact]
    public void A_class_name_loads_nothing_but_a_registered_reader()
    {
        Folder.Write("m/metadata/part-00000", """{"class":"SparkMl.Binarizer","paramMap":{"limit":3}}""");
        Transformer Read(SparkStage stage) =>
            new Binarizer { InputCol = "n", Threshold = (double)stage.Parameters["limit"]! }.Fit(Make.Numbered(1));

        FluentActions.Invoking(() => SparkModel.Load(Folder.PathOf("m")))
            .Should().Throw<BadModelException>().WithMessage("*SparkMl.Binarizer.");
        SparkModel.Load(
            Folder.PathOf("m"), new() { Readers = new Dictionary<string, Func<SparkStage, Transformer>> { ["SparkMl.Binarizer"] = Read } })
            .Transform(Make.Numbered(5)).ToNumbers("n").Should().Equal(0, 0, 0, 0, 1);
    }

    [Fact]
    public async Task Padded_categories_repeated_inputs_and_pythons_nan_are_understood_and_damage_is_not()
    {
        Spark.Stage("m", "PipelineModel", "'stageUids':['u','u']", ",'avgMetrics':[NaN,-Infinity]");
        Spark.Stage("m/stages/0_u", "feature.StringIndexerModel", "'inputCol':'NaN','outputCol':'i'");
        await Spark.Data("m/stages/0_u/data", new { labels = new List<string> { " Private", " State" } });
        Spark.Stage("m/stages/1_u", "feature.VectorAssembler", "'inputCols':['i','x','i'],'outputCol':'v'");

        SparkModel.Load(Folder.PathOf("m")).Transform(Read("x,NaN\n7, State\n", new() { Header = true })).ToVectors("v")[0]
            .Should().Equal(1, 7, 1);
        Folder.Write("m/stages/0_u/data/.part-00000.parquet.crc", [.. "crc\0"u8, 0, 0, 2, 0, 1, 2, 3, 4]);
        FluentActions.Invoking(() => SparkModel.Load(Folder.PathOf("m"))).Should().Throw<BadModelException>().WithMessage("*checksum*");
    }
}

using System.Reflection;

namespace SparkMl.Tests;

/// <summary>Holds each generated descriptor against what reflection sees in the stage's declaration.</summary>
public class DescriptorTests
{
    public static TheoryData<string> Names => [.. Registry.BuiltIn.Stages.Select(stage => stage.Name)];

    [Fact]
    public void Every_estimator_of_the_library_has_a_descriptor() =>
        Registry.BuiltIn.Stages.Select(stage => stage.Type).Should().BeEquivalentTo(
            new[] { typeof(Pipeline), typeof(Pca) }.SelectMany(type => type.Assembly.GetTypes())
                .Where(type => type.IsSubclassOf(typeof(Estimator)) && !type.IsAbstract));

    [Fact]
    public void Every_task_of_the_library_can_be_loaded_under_its_name()
    {
        static bool StaysWithItsMember(Type task) =>
            task.GetConstructors().SelectMany(made => made.GetParameters()).Any(argument => argument.ParameterType == typeof(Team));
        IEnumerable<Type> tasks = new[] { typeof(Pipeline), typeof(Pca) }.SelectMany(type => type.Assembly.GetTypes())
            .Where(type => type is { IsAbstract: false, IsNestedPrivate: false })
            .Where(type => (type.GetInterface(typeof(IPartitionTask<>).Name) ?? type.GetInterface(typeof(ITeamTask<>).Name)) is not null)
            .Where(type => !StaysWithItsMember(type));

        tasks.Should().NotBeEmpty().And.AllSatisfy(task => Registry.BuiltIn.Find(task.Name, isUsers: false).Should().NotBeNull(task.Name));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Its_parameters_are_its_init_properties_and_each_has_help(string name)
    {
        StageDescriptor stage = Registry.BuiltIn.FindStage(name)!;
        Parameter[] all = [.. stage.Parameters, .. stage.Children];

        all.Select(parameter => parameter.Key).Should().BeEquivalentTo(Properties(stage).Select(KeyOf));
        all.Select(parameter => parameter.Summary).Append(stage.Summary).Should().OnlyContain(text => text.EndsWith('.'));
        stage.Defaults.Name.Should().Be(name);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_estimator_with_no_default_left_survives_saving(string name)
    {
        StageDescriptor stage = Registry.BuiltIn.FindStage(name)!;
        Estimator changed = stage.Defaults;
        foreach (PropertyInfo property in Properties(stage))
        {
            property.SetValue(changed, Another(property.PropertyType, property.GetValue(stage.Defaults)));
        }

        Estimator loaded = Make.Reload(changed);

        loaded.Should().BeOfType(stage.Type);
        foreach (PropertyInfo property in Properties(stage))
        {
            property.GetValue(loaded).Should().BeEquivalentTo(property.GetValue(changed), how => how.WithStrictOrdering(), property.Name);
            property.GetValue(loaded).Should().NotBe(property.GetValue(stage.Defaults), property.Name);
        }
    }

    [Fact]
    public void A_loaded_pipeline_of_ensembles_fits_the_same_model()
    {
        Frame data = Frame.FromArrays(
            Make.Rows(60, 3, (row, i) => (row % 3 == i ? 2 : 0) + Math.Sin(row + i)),
            Make.Values(60, row => row % 3));
        var pipeline = new Pipeline(
            new StandardScaler().Fit(data),
            new VotingClassifier(
                new TrainingView(new KnnClassifier { K = 3, Distance = Distance.Cosine }) { Bootstrap = true },
                new OneVsRest { Classifier = new Pipeline(new Pca { K = 2 }, new GbtClassifier { MaxIter = 2 }) })
            {
                Copies = 2,
            });

        Make.Bytes(Make.Reload<Estimator>(pipeline).Fit(data)).Should().Equal(Make.Bytes(pipeline.Fit(data)));
    }

    [Fact]
    public void An_estimator_without_a_descriptor_says_why_it_cannot_be_saved() =>
        new Pipeline(new Spy(new Pca())).Invoking(Make.Bytes).Should().Throw<NotSupportedException>().WithMessage("*'spy'*[Stage]*");

    [Theory]
    [InlineData("knn:k=0", "knn: k must be at least 1, not 0.")]
    [InlineData("gbt:stepSize=0", "gbt: stepSize must be above 0, not 0.")]
    [InlineData("gbt-regressor:stepSize=2", "gbt-regressor: stepSize must be from 0 to 1, not 2.")]
    [InlineData("mlp:hidden=8x0", "mlp: hidden must be at least 1, not 0.")]
    [InlineData("mlp:hidden=8x0.5", "mlp: hidden must be numbers with 'x' between them, not '0.5'.")]
    [InlineData("linear:tol=NaN", "linear: tol must be at least 0, not NaN.")]
    [InlineData("logistic:solver=newton", "logistic: solver must be one of l-bfgs, gd, sgd, adagrad, not 'newton'.")]
    [InlineData("forest:numTrees=3000000000", "forest: numTrees must be a whole number, not '3000000000'.")]
    [InlineData("pca", "pca: k, the number of components, is required and must be at least 1.")]
    public void A_value_out_of_range_is_refused_by_its_key(string spec, string message) =>
        spec.Invoking(it => StageSpec.Parse(it).TransformSchema(new Schema())).Should().Throw<ParameterException>()
            .Which.Message.Should().Be(message);

    [Fact]
    public void Children_are_listed_and_replaced_at_any_depth()
    {
        var tree = new DecisionTreeClassifier { LabelCol = "y", WeightCol = "w" };
        var boosted = new GbtClassifier { LabelCol = "y", ValidationIndicatorCol = "held" };
        var view = new TrainingView(tree) { Augmentations = [new Normalizer()] };
        var voter = new VotingClassifier(view, boosted);

        var rewired = (TrainingView)view.WithChildren([tree.WithColumn(ColumnRole.Features, "raw"), new Binarizer()]);

        voter.SelfAndDescendants().Select(stage => stage.Name).Should().Equal("vote", "view", "tree", "normalize", "gbt");
        voter.ColumnsFor(ColumnRole.Label).Should().Equal("y");
        voter.ColumnsFor(ColumnRole.Weight).Should().Equal("w");
        voter.ColumnsFor(ColumnRole.Validation).Should().Equal("held");
        rewired.Stage.Should().Be(tree with { FeaturesCol = "raw" });
        rewired.Augmentations.Should().Equal(new Binarizer());
    }

    private static IEnumerable<PropertyInfo> Properties(StageDescriptor stage) =>
        stage.Type.GetProperties().Where(property => property.SetMethod is { IsPublic: true });

    private static string KeyOf(PropertyInfo property) => char.ToLowerInvariant(property.Name[0]) + property.Name[1..];

    private static object Another(Type type, object? value) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var one when one == typeof(int) => 77,
        var one when one == typeof(long) => long.MinValue + 1,
        var one when one == typeof(double) => 0.1 + 0.2,
        var one when one == typeof(bool) => value is not true,
        var one when one == typeof(string) => $"{value}, a/b",
        { IsEnum: true } one => Enum.GetValues(one).Cast<object>().Last(other => !other.Equals(value)),
        var one when one == typeof(Distance) => Distance.Cosine,
        var one when one == typeof(Selection) => Selection.ArgSort,
        var one when one == typeof(IStage) => new NaiveBayes { Smoothing = 3, LabelCol = "inner" },
        var one when one == typeof(Transformer) => new Binarizer().Fit(Frame.FromArrays(new double[,] { { 1, 2 } })),
        var one when one == typeof(IReadOnlyList<IStage>) => new IStage[] { new Pca { K = 2 }, new MaxAbsScaler() },
        var one when one == typeof(IReadOnlyList<int>) => new[] { 3, 2 },
        var one when one == typeof(IReadOnlyList<double>) => new[] { 1.0 / 3, double.PositiveInfinity },
        var one when one == typeof(IReadOnlyList<string>) => new[] { "a/b", "" },
        var one when one == typeof(IReadOnlyList<NodeId>) => new NodeId[] { 7, "Bern" },
        _ => throw new NotSupportedException($"This test has no value of type {type}."),
    };
}

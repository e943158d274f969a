namespace SparkMl.Tests;

/// <summary>Users' names never clash with the library's.</summary>
public class OwnNameTests
{
    private static readonly Frame Data = Frame.FromArrays(new[,] { { 0.0, 3 }, { 2, 2 } }, new[] { 0, 1 });

    [Fact]
    public void A_distance_named_like_a_built_in_one_loads_as_itself_or_not_at_all()
    {
        Registry registry = Registry.BuiltIn.With("manhattan", _ => new Largest());
        Frame origin = Frame.FromArrays(new[,] { { 0.0, 0 } });
        KnnClassifierModel own = new KnnClassifier { K = 1, Distance = new Largest() }.Fit(Data);
        KnnClassifierModel builtIn = new KnnClassifier { K = 1, Distance = Distance.Manhattan }.Fit(Data);

        Make.Reload(own, registry).Transform(origin).ToNumbers("prediction").Should().Equal(1);
        Make.Reload(builtIn, registry).Transform(origin).ToNumbers("prediction").Should().Equal(0);
        own.Invoking(it => Make.Reload(it)).Should().Throw<BadModelException>()
            .WithMessage("*'manhattan' is not registered*Registry.With*");
    }

    [Fact]
    public void A_stage_named_like_a_built_in_one_loads_beside_it()
    {
        PipelineModel model = new Pipeline(new Named("normalize"), new Normalizer()).Fit(Data);

        Make.Reload(model, Registry.BuiltIn.With("normalize", _ => new Named("normalize"))).Stages.Select(stage => stage.GetType())
            .Should().Equal(typeof(Named), typeof(NormalizerModel));
    }

    [Fact]
    public void A_users_stage_in_format_1_stays_theirs_when_a_later_release_takes_its_name()
    {
        Registry later = Registry.BuiltIn.With("tfidf", _ => new Normalizer().Fit(Data)).AsBuiltIn();

        OldFile.Load("""{"name": "tfidf", "state": {}}""", later.With("tfidf", _ => new Named("tfidf"))).Should().BeOfType<Named>();
    }

    private sealed class Largest : Distance
    {
        public override string Name => "manhattan";

        public override double Measure(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
            Math.Max(Math.Abs(a[0] - b[0]), Math.Abs(a[1] - b[1]));
    }

    private sealed class Named(string name) : RowTransformer([Field.Number("label")], [Field.Number("copy")])
    {
        public override string Name => name;

        protected override void Map(StageRow row) => row.SetNumber(0, row.GetNumber(0));

        protected override void SaveState(StateWriter state)
        {
        }
    }
}

namespace SparkMl.Tests;

public sealed class ExactNameTests
{
    private static readonly string[] Starts = ["1.0", "1", "1.00"];
    private static readonly string[] Ends = ["1", "1.00", "2"];

    [Fact]
    public void Names_are_parsed_unless_they_are_exact()
    {
        new NodeId("1.0").Should().Be(new NodeId(1));
        new HashSet<NodeId> { "1.0", "1", 1 }.Should().ContainSingle().Which.ToString().Should().Be("1");
        NodeId.Exact("1.0").Text.Should().Be("1.0");
        NodeId.Exact("1").Should().Be(new NodeId(1));
        Graph.FromEdges([("1.0", "2"), ("1", "3")]).ShortestPaths("1.00").Reached.Should().Be(3);
    }

    [Fact]
    public void Ids_with_an_exponent_are_numbers_as_R_and_numpy_mean_them()
    {
        using var folder = new TempFolder();
        string path = folder.Write("e.txt", "1.000000000000000000e+00 1e+05 1.5e+00\n100000 2.000000000000000000e+00 2e+00\n");

        Graph.Read(path).ShortestPaths(1).DistanceTo(2).Should().Be(3.5);
        NodeId.Exact("1e+05").Text.Should().Be("1e+05");
        new NodeId("1e5").Text.Should().Be("1e5");
        new NodeId("1.5e+00").Text.Should().Be("1.5e+00");
        new NodeId("1.23457E+11").Text.Should().Be("1.23457E+11");
    }

    [Fact]
    public void A_graph_of_exact_names_is_searched_and_asked_with_plain_strings()
    {
        var graph = Graph.FromEdges(Starts.Zip(Ends, (from, to) => (NodeId.Exact(from), NodeId.Exact(to))));

        AssertKeepsNames(graph.ShortestPaths("1.0"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_stage_keeps_names_in_edges_sources_and_its_saved_model(bool onWorkers)
    {
        using var folder = new TempFolder();
        Job job = onWorkers ? new Job { Engine = new InProcessEngine(Registry.BuiltIn, 2) } : Make.On(2);
        var stage = new ShortestPaths { Sources = ["1.0"], ExactNames = true };

        stage.Fit(Frame.FromColumns(("src", Starts), ("dst", Ends)), job).Save(folder.PathOf("m.sparkml"));

        var model = (ShortestPathsModel)Transformer.Load(folder.PathOf("m.sparkml"), Registry.BuiltIn);
        AssertKeepsNames(model.Tree);
        model.Parameters.Sources.Should().Equal(NodeId.Exact("1.0"));
        string[] asked = ["1.0", "1", "2.0"];
        Make.Cells(model.Transform(Frame.FromColumns(("dst", asked))).Select("distance"), job)
            .Should().Equal(0.0, 1.0, double.PositiveInfinity);
    }

    [Fact]
    public void A_file_keeps_its_names_on_request()
    {
        using var folder = new TempFolder();
        string path = folder.Write("g.csv", string.Concat(Starts.Zip(Ends, (from, to) => $"{from},{to}\n")));
        var options = new EdgeListOptions { ExactNames = true };
        var workers = new Job { Engine = new InProcessEngine(Registry.BuiltIn, 2) };

        AssertKeepsNames(Graph.Read(path, options).ShortestPaths("1.0"));
        AssertKeepsNames(EdgeList.Read(path, options, workers).ShortestPaths(["1.0"], workers));
        Graph.Read(path).NodeCount.Should().Be(2);
    }

    private static void AssertKeepsNames(ShortestPathTree tree)
    {
        tree.PathTo("2").Select(node => node.ToString()).Should().Equal("1.0", "1", "1.00", "2");
        tree.DistanceTo("1.00").Should().Be(2);
        Make.Cells(tree.ToFrame()).Should().Equal("1", "2", "1.0", "1.00", 1.0, 3.0, 0.0, 2.0);
    }
}

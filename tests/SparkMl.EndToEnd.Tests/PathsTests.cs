using System.Text.Json.Nodes;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests;

public sealed class PathsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_node_is_written_in_ascending_order()
    {
        string edges = _folder.Write("edges.csv", "10,2\n2,3\n9,10\n3,500\n10,S\n");

        Sparkml("paths", "--edges", edges).Lines.Should().Equal("node,distance", "2,1", "3,2", "9,Infinity", "10,0", "500,3");
        Sparkml("paths", "--edges", edges, "--source", "3", "--source", "9", "--undirected", "--max-id", "99", "--predecessors").Lines
            .Should().Equal("node,distance,predecessor", "2,1,3", "3,0,3", "9,0,9", "10,1,9");
    }

    [Fact]
    public void A_target_leaves_only_the_path_to_it()
    {
        string[] search = ["paths", "--edges", _folder.Write("edges.csv", "from,to\n10,2\n2,3\n9,10\n3,500\n"), "--source"];

        Sparkml([.. search, "10", "--target", "3"]).Lines.Should().Equal("node,distance", "10,0", "2,1", "3,2");
        Sparkml([.. search, "9", "--target", "2", "--where", "true", "--predecessors"]).Lines
            .Should().Equal("node,distance,predecessor", "9,0,9", "10,1,9", "2,2,10");
        Exit cutOff = Sparkml([.. search, "10", "--target", "9"]);
        cutOff.Lines.Should().Equal("node,distance");
        cutOff.Error.Should().Contain("No path leads to '9'.");
        Sparkml([.. search, "10", "--target", "4"]).ShouldFail(1, "The target '4' is not a node of the graph.*");
    }

    [Fact]
    public void Parquet_is_read_by_the_columns_that_are_named()
    {
        string edges = _folder.PathOf("edges.parquet");
        Frame.FromColumns(("toll", new[] { 2.5, 4 }), ("a", new[] { 1, long.MaxValue }), ("b", new[] { long.MaxValue, 7 })).Write(edges);

        Sparkml("paths", "--edges", edges, "--columns", "a,b,toll", "--source", "1").Lines
            .Should().Equal("node,distance", "1,0", "7,6.5", "9223372036854775807,2.5");
    }

    [Fact]
    public void Json_counts_what_was_written_to_a_file()
    {
        string edges = _folder.Write("edges.txt", "-9007199254740993 5 0.1\n6 5 1\n");

        JsonNode json =
            Sparkml("paths", "--edges", edges, "--source", "-9007199254740993", "--output", _folder.PathOf("d.csv"), "--json").Json;

        ((int)json["nodes"]!, (int)json["edges"]!, (int)json["reached"]!).Should().Be((3, 2, 2));
        ((double)json["readSeconds"]! * (double)json["searchSeconds"]!).Should().BePositive();
        File.ReadAllLines(_folder.PathOf("d.csv")).Should().Equal("node,distance", "-9007199254740993,0", "5,0.1", "6,Infinity");
    }

    [Fact]
    public void Mistakes_have_their_exit_codes()
    {
        string edges = _folder.Write("edges.csv", "1,2,1\n2,1,-3\n");

        Sparkml("paths", "--edges", edges).ShouldFail(2, "Give --source*");
        Sparkml("paths", "--edges", edges, "--source", "8").ShouldFail(1, "The source '8' is not a node*");
        Sparkml("paths", "--edges", edges, "--source", "1").ShouldFail(1, "*node '1' is on a negative cycle*");
    }

    [Fact]
    public void The_sample_runs_on_a_graph_of_its_own_or_on_a_file()
    {
        Sample("ShortestPaths", _folder.Root).Succeeded().Output.Should().Contain("makes up").And.Contain("1,600,000 edges");
        Sample("ShortestPaths", _folder.Root, "--edges", _folder.Write("e", "a b\nb c\n"), "--source", "a").Lines[^1]
            .Should().Be("The farthest is at 2: a > b > c");
    }
}

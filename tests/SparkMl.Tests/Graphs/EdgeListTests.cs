using System.IO.Compression;
using System.Text;

namespace SparkMl.Tests;

public sealed class EdgeListTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("1,2,0.5\n2,3,2\n")]
    [InlineData("\ufefffrom,to,weight\r\n1, 2, 0.5\r\n\r\n,,\r\n2, 3, 2e0")]
    [InlineData("# a comment\n% another\n1\t2\t0.5\n2  3 \t2 # last\n")]
    [InlineData("sep=;\nfrom;to;w\n1;2;0,5\n2;3;2\n")]
    [InlineData("a b km\n1 2 .5\n2 3 2\n")]
    [InlineData("1;2;0,5\r2;3;2\r")]
    [InlineData("\"1\",\"2\",\"0.5\",\n2.0,3.0,2,\n")]
    [InlineData("kind,Weight,Target,Source\nroad,0.5,2,1\nrail,2,3,2\n")]
    [InlineData("c roads\np sp 3 2\nc arcs\na 1 2 0.5\na 2 3 2\n")]
    [InlineData("a 1 2 0.5\na 2 3 2\n")]
    [InlineData(",a,b,c\n0,1,2,0.5\n1,2,3,2\n")]
    [InlineData("edge_id,to_id,from_id,km\n7,2,1,0.5\n8,3,2,2\n")]
    [InlineData("weight,a,b\n0.5,1,2\n2,2,3\n")]
    [InlineData("from,to,w\n1,2,0.5\nfrom,to,w\n2,3,2\n")]
    [InlineData("Source Node\tTarget Node\tCost\n1\t2\t0.5\n2\t3\t2\n")]
    public void Every_spelling_gives_the_same_graph(string text)
    {
        Distances(text, 1).Should().Be("1=0 2=0.5 3=2.5");
    }

    [Theory]
    [InlineData("x y\n1 2\n2 3\n", "1", "1=0 2=1 3=2")]
    [InlineData("a b\nb c\nc a\n", "a", "a=0 b=1 c=2")]
    [InlineData("source,target\nNew York,\"Rome, Italy\"\n007,New York\n", "007", "007=0 New York=1 Rome, Italy=2")]
    [InlineData("New York\tSão Paulo\n", "New York", "New York=0 São Paulo=1")]
    [InlineData("1,S\nS,T\n", "1", "1=0 S=1 T=2")]
    [InlineData("p sp 4 1\na 1 3 5\n", "1", "1=0 2=Infinity 3=5 4=Infinity")]
    [InlineData("9223372036854775807 -9223372036854775808\n", "9223372036854775807", "-9223372036854775808=1 9223372036854775807=0")]
    public void Ids_may_be_any_integers_or_text(string text, string source, string expected)
    {
        Distances(text, source).Should().Be(expected);
    }

    [Theory]
    [InlineData("1,2,\"1,250\"\n2,3,900.5\n", "*line 1*'1,250' is not a weight*")]
    [InlineData("1;2;1,250\n", "*decimals or thousands*")]
    [InlineData("a,b,NA\nb,c,1\n", "*line 1*'NA' is not a weight*")]
    [InlineData("p sp 3 2\na 1 2 1\na 2 9 1\n", "*line 3*node 9 is beyond*")]
    [InlineData("1,2,#N/A\n2,3,#DIV/0!\n", "*line 1*'#N/A' is not a weight*")]
    [InlineData("1;2;1,5\n2;3;1.200,5\n", "*line 2*'1.200,5' is not a weight*")]
    [InlineData("1,2,3\n2,3,\n", "*line 2*weight is missing*")]
    public void What_could_be_misread_is_refused(string text, string message)
    {
        FluentActions.Invoking(() => Graph.Read(_folder.Write("g", text))).Should().Throw<BadDataException>().WithMessage(message);
    }

    [Theory]
    [InlineData("src,dst,timestamp\n1,2,99\n", "*weighted by 'timestamp'*")]
    [InlineData("1,2\n2,1E+05\n100000,3\n", "*line 2*'1E+05'*most ids are numbers*")]
    [InlineData("1;2;1.500\n2;3;950\n", "*'1.500' is read as a decimal mark*")]
    [InlineData("ann,#go\n#go,bob\n", "*line 1*'#go' are comments*")]
    public void A_doubtful_guess_gets_a_warning(string text, string message)
    {
        List<string> warnings = [];

        Graph.Read(_folder.Write("g", text), job: new Job { Warn = warnings.Add });

        warnings.Should().ContainSingle().Which.Should().Match(message);
    }

    [Theory]
    [InlineData("a b c\n2 1 {}\n", "b", "a")]
    [InlineData("2 1 {}\n", "2", "1")]
    public void Columns_can_be_named_or_numbered(string text, string from, string to)
    {
        Graph.Read(_folder.Write("g", text), new() { Columns = [from, to] }).ShortestPaths(1).DistanceTo(2).Should().Be(1);
    }

    [Fact]
    public void Later_parts_follow_the_header_of_the_first()
    {
        string folder = Path.GetDirectoryName(_folder.Write("part-0", "target,source,weight\n2,1,5\n"))!;
        _folder.Write("part-1", "3,2,1\n");

        Graph.Read(folder).ShortestPaths(1).DistanceTo(3).Should().Be(6);
    }

    [Fact]
    public void Marks_name_sources_and_a_largest_id_drops_edges()
    {
        var graph = Graph.Read(_folder.Write("g", "7,S\n1,2,3\n2,90,1\n90,3,1\n1,S\n95,S\n"), new() { MaxId = 50, Undirected = true });

        graph.MarkedSources.Should().Equal(7, 1);
        (graph.NodeCount, graph.EdgeCount, graph.ShortestPaths(2).DistanceTo(1)).Should().Be((3, 1, 3));
    }

    [Fact]
    public void A_folder_of_gzip_and_utf16_parts_with_many_chunks_reads_whole()
    {
        using (var gzip = new GZipStream(File.Create(_folder.Write("parts/a.gz", "")), CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, 700_000).Select(i => $"{i},{i + 1}\n"))));
        }

        _folder.Write("parts/b.csv", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("src,dst,w\n700000,end,0.5\n")]);

        Graph.Read(_folder.PathOf("parts")).ShortestPaths(0).DistanceTo("end").Should().Be(700_000.5);
    }

    [Theory]
    [InlineData("1,2,1\n2,3,NaN\n", "*g.txt, line 2, column 3: 'NaN' is not a weight.*")]
    [InlineData("1,2,NaN\n", "*line 1, column 3: 'NaN' is not a weight.*")]
    [InlineData("# c\n1,2,1\n2,3\n", "*line 3: the line has 2 fields, but an edge in this file has 3.*")]
    [InlineData("1,2\n,3\n", "*line 2, column 1: the node is missing.")]
    [InlineData("1\n", "*line 1: the line has 1 field*")]
    [InlineData("p sp 3 2\na 1 2 1\n", "*promises 3 nodes and 2 arcs, but it holds 1 arc.")]
    [InlineData("p sp 4000000000 1\na 1 2 1\n", "*promises 4,000,000,000 nodes*")]
    [InlineData("a 1 2 1\na 2 3 1\nx 2 3 1\n", "*line 3: this is not a DIMACS arc*")]
    [InlineData("# nothing\n", "*holds no edges.")]
    [InlineData("%%MatrixMarket matrix\n3 3 1\n1 2 1\n", "*Matrix Market*")]
    public void Faults_are_named_with_their_place(string text, string message)
    {
        FluentActions.Invoking(() => Graph.Read(_folder.Write("g.txt", text))).Should().Throw<BadDataException>().WithMessage(message);
    }

    [Fact]
    public void Mutated_files_give_a_graph_or_a_clear_error()
    {
        string[] originals = ["from,to,weight\n1,2,0.5\n\"a\",3,2\n1,S\n", "c x\np sp 3 2\na 1 2 5\na 2 3 2\n", "# x\n1\t2\n2 3\n"];
        (Random random, int refused) = (new Random(1), 0);
        for (int trial = 0; trial < 1500; trial++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(originals[trial % 3]);
            for (int change = 0; change <= trial % 4; change++)
            {
                bytes[random.Next(bytes.Length)] = trial % 2 == 0 ? bytes[random.Next(bytes.Length)] : (byte)random.Next(256);
            }

            try
            {
                Graph.Read(_folder.Write("g", bytes), job: Make.On(1)).NodeCount.Should().BePositive();
            }
            catch (BadDataException)
            {
                refused++;
            }
        }

        refused.Should().BeInRange(100, 1400);
    }

    private string Distances(string text, NodeId source)
    {
        ShortestPathTree tree = Graph.Read(_folder.Write("g.txt", text)).ShortestPaths(source);
        return string.Join(' ', tree.Nodes.Select(node => $"{node}={Display.Number(tree.DistanceTo(node))}"));
    }
}

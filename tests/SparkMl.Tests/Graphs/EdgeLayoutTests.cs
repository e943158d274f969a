namespace SparkMl.Tests;

/// <summary>One road, written in every combination of the ways that people save it.</summary>
public sealed class EdgeLayoutTests
{
    private static readonly string[] Separators = [",", ", ", ";", "\t", "|", " ", "   "];

    private static readonly Func<int, string>[] Names =
        [node => $"{node}", node => $"n{node}", node => $"Gate {node}", node => $"Gate {node}, north", node => $"10.0.0.{node}"];

    private static readonly string[] Titles =
        ["", "Roads\n", "Roads of the north west\n\n", "Roads\nExported: 2024-05-01 at noon by hand\n"];

    [Fact]
    public void Every_layout_gives_the_road()
    {
        using var folder = new TempFolder();
        List<string> misread = [];
        IEnumerable<Layout> layouts =
            from separator in Separators
            from name in Names
            from title in Titles
            from edges in new[] { 1, 2, 5 }
            from weight in new[] { null, "2", "2.5", "2,5" }
            from hasHeader in new[] { false, true }
            where weight != "2,5" || !separator.StartsWith(',')
            where title.Length == 0 || edges > 2
            select new Layout(separator, name, title, edges, weight, hasHeader);

        foreach (Layout layout in layouts)
        {
            string text = layout.Write();
            try
            {
                var graph = Graph.Read(folder.Write("g", text), job: Make.On(1) with { Warn = null });
                double distance = graph.ShortestPaths(layout.Name(0)).DistanceTo(layout.Name(layout.Edges));
                if (graph.NodeCount != layout.Edges + 1 || distance != layout.Length)
                {
                    misread.Add(text);
                }
            }
            catch (Exception error) when (error is BadDataException or KeyNotFoundException)
            {
                misread.Add($"{text}: {error.Message}");
            }
        }

        misread.Should().BeEmpty();
    }

    private sealed record Layout(string Separator, Func<int, string> Name, string Title, int Edges, string? Weight, bool HasHeader)
    {
        public double Length => Edges * Weight switch { null => 1, "2" => 2, _ => 2.5 };

        public string Write()
        {
            string header = HasHeader ? Line("from", "to", Weight is null ? null : "weight") : "";
            return Title + header + string.Concat(Enumerable.Range(0, Edges).Select(node => Line(Name(node), Name(node + 1), Weight)));
        }

        private string Line(params string?[] cells) =>
            string.Join(Separator, cells.OfType<string>().Select(cell => cell.Contains(Separator[0]) ? $"\"{cell}\"" : cell)) + "\n";
    }
}

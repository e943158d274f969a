using SparkMl.Cluster;
using SparkMl.Tests.IO;

namespace SparkMl.Tests;

public sealed class DataRootsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_path_that_System_IO_would_take_for_a_file_outside_is_refused()
    {
        string root = _folder.PathOf("data");
        _folder.Write("data/in.csv", "inside");
        _folder.Write("in.csv", "outside");
        Directory.CreateSymbolicLink($"{root}/link", Directory.CreateDirectory($"{root}/a/b").FullName);
        var roots = new DataRoots([root]);

        File.ReadAllText($"{root}/link/../../in.csv").Should().Be("outside");
        roots.Invoking(it => it.Check($"{root}/link/../../in.csv")).Should().Throw<ClusterException>();
        roots.Invoking(it => it.Check($"{root}/link/in.csv")).Should().NotThrow();
    }

    [Fact]
    public void A_path_of_another_file_system_cannot_climb_out_of_its_root()
    {
        string root = $"{new MemoryFileSystem().Root}/data";
        var roots = new DataRoots([root]);

        roots.Invoking(it => it.Check($"{root}/../in.csv")).Should().Throw<ClusterException>();
        roots.Invoking(it => it.Check($"{root}/in.csv")).Should().NotThrow();
    }
}

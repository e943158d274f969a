namespace SparkMl.Compare;

/// <summary>What an entrant works on and with.</summary>
/// <param name="Data">The folder of real data sets.</param>
/// <param name="Scratch">The folder for files that entrants share.</param>
internal sealed record Workspace(string Data, string Scratch)
{
    public const int QuickDivisor = 10;

    /// <summary>What the number of rows is divided by.</summary>
    public int Divisor { get; init; } = 1;

    /// <summary>The folder that holds this program and <c>sparkml</c>, built against the library that is measured.</summary>
    public string Build { get; init; } = AppContext.BaseDirectory;

    public string MnistFolder => Divisor == 1 ? Path.Combine(Data, "mnist") : InScratch("");

    public string Mnist(string set) => Path.Combine(MnistFolder, $"{set}-images-idx3-ubyte.gz");

    public string InScratch(string name) => Path.Combine(Directory.CreateDirectory(Path.Combine(Scratch, $"{Divisor}")).FullName, name);

    /// <summary>Writes a file in the scratch folder, unless an earlier job has.</summary>
    public void WriteOnce(string name, Action<string> write)
    {
        string path = InScratch(name);
        if (!File.Exists(path))
        {
            write(path);
        }
    }
}

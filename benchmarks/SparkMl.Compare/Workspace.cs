namespace SparkMl.Compare;

/// <summary>What an entrant works on and with.</summary>
/// <param name="Data">The folder of real data sets.</param>
/// <param name="Scratch">The folder for files that entrants share.</param>
internal sealed record Workspace(string Data, string Scratch)
{
    public const int QuickDivisor = 10;
    public const int Tenfold = 10;

    /// <summary>What the number of rows is divided by.</summary>
    public int Divisor { get; init; } = 1;

    /// <summary>What the number of rows is multiplied by, in a job that grows.</summary>
    public int Factor { get; init; } = 1;

    /// <summary>Whether entrants are held to AVX2 on a machine that has more.</summary>
    public bool HeldToAvx2 { get; init; }

    /// <summary>Parameters, as in a spec, that override those of our boosting.</summary>
    public string Changes { get; init; } = "";

    /// <summary>The folder that holds this program, built against the library that is measured.</summary>
    public string Build { get; init; } = AppContext.BaseDirectory;

    /// <summary>The folder that holds <c>sparkml</c> as it ships, if that is not the one in <see cref="Build" />.</summary>
    public Lazy<string>? Tool { get; init; }

    public bool IsUsualSize => Factor == Divisor;

    public string MnistFolder => IsUsualSize ? Path.Combine(Data, "mnist") : InScratch("");

    public int Rows(int usual) => (int)((long)usual * Factor / Divisor);

    public string Mnist(string set) => Path.Combine(MnistFolder, $"{set}-images-idx3-ubyte.gz");

    public string InScratch(string name) =>
        Path.Combine(Directory.CreateDirectory(Path.Combine(Scratch, $"{Factor}-{Divisor}")).FullName, name);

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

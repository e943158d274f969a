using SparkMl;

namespace Digits;

/// <summary>Finds a training and a test set in a folder, as IDX or CSV files.</summary>
internal static class DigitFiles
{
    public static (Frame Train, Frame Test) Read(string folder)
    {
        Frame train = Find(folder, "train") ?? throw new FileNotFoundException(
            $"{folder} holds no training set. Expected a name like train-images-idx3-ubyte.gz or train.csv.");
        Frame? test = Find(folder, "t10k") ?? Find(folder, "test");
        if (test?.Schema.Count == train.Schema.Count)
        {
            return (Labelled(train), Labelled(test));
        }

        Console.WriteLine("There is no test set with labels, so a sixth of the training set is held out.");
        Frame[] parts = Labelled(train).StratifiedSplit([5, 1]);
        return (parts[0], parts[1]);
    }

    private static Frame? Find(string folder, string word) => Directory.GetFiles(folder)
        .Order(StringComparer.Ordinal)
        .Where(path => Has(path, word) && (Has(path, "idx3") || Has(path, ".csv")))
        .Select(path => Frame.Read(path))
        .FirstOrDefault();

    private static bool Has(string path, string text) => Path.GetFileName(path).Contains(text, StringComparison.OrdinalIgnoreCase);

    // MNIST as CSV has its label first, whether or not a header says so.
    private static Frame Labelled(Frame data) => data.Schema.Find("label") is null ? data.Rename(data.Schema[0].Name, "label") : data;
}

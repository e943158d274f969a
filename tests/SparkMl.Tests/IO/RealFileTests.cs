using System.Globalization;
using System.IO.Compression;
using System.Text.Json;

namespace SparkMl.Tests.IO;

public sealed class RealFileTests : FileTest
{
    [SharedFact]
    public void The_CSV_suite_gives_its_published_cells()
    {
        string[] paths = Directory.GetFiles(SharedData.PathOf("data/csv-suite/csvs"));
        paths.Should().HaveCount(12);
        foreach (string path in paths)
        {
            string json = File.ReadAllText(SharedData.PathOf($"data/csv-suite/json/{Path.GetFileNameWithoutExtension(path)}.json"));

            // One published result is a bare object, with another phone number than its CSV file has.
            json = json.StartsWith('{') ? $"[{json.Replace("1234567890", "2095257564", StringComparison.Ordinal)}]" : json;
            Dictionary<string, string>[] expected = JsonSerializer.Deserialize<Dictionary<string, string>[]>(json)!;
            Frame frame = Frame.Read(path, new() { Expected = new Schema(expected[0].Keys.Select(Field.Text)) });

            Frame.Read(path).Schema.Names.Should().Equal(expected[0].Keys, path);
            Rows(frame).Should().Equal(expected.Select(row => string.Join('|', row.Values.Select(cell => cell == "" ? "~" : cell))), path);
        }
    }

    [SharedTheory]
    [InlineData("banknote/data_banknote_authentication.txt", 1372, false)]
    [InlineData("mammography/mammography.csv", 11_183, false)]
    [InlineData("houses/train.csv", 1460, true)]
    [InlineData("houses/test.csv", 1459, true)]
    public void Tables_match_a_plain_split(string name, int rows, bool hasHeader)
    {
        string path = SharedData.PathOf($"data/{name}");
        string[][] cells = [.. File.ReadLines(path).Skip(hasHeader ? 1 : 0).Select(line => line.Split(','))];

        Frame frame = Frame.Read(path);

        (frame.Count(), frame.Schema.Count).Should().Be((rows, cells[0].Length));
        foreach ((int i, Field field) in frame.Schema.Index())
        {
            string?[] column = [.. cells.Select(row => row[i] == "NA" ? null : row[i])];
            if (column.All(cell => cell is null || double.TryParse(cell, CultureInfo.InvariantCulture, out _)))
            {
                frame.ToNumbers(field.Name).Should().Equal(column.Select(cell => Number(cell ?? "NaN")));
            }
            else
            {
                frame.ToTexts(field.Name).Should().Equal(column);
            }
        }
    }

    [SharedTheory]
    [InlineData("sample_libsvm_data.txt", 692)]
    [InlineData("sample_linear_regression_data.txt", 10)]
    [InlineData("sample_multiclass_classification_data.txt", 4)]
    public void The_libsvm_samples_match_a_plain_split(string name, int width)
    {
        string path = SharedData.PathOf($"data/libsvm/{name}");
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Trim().Split(' '))];

        Frame frame = Frame.Read(path);

        frame.ToNumbers("label").Should().Equal(lines.Select(words => Number(words[0])));
        foreach ((double[] vector, string[] words) in frame.ToVectors("features").Zip(lines))
        {
            var entries = words[1..].Select(word => word.Split(':')).ToDictionary(entry => Number(entry[0]), entry => Number(entry[1]));
            vector.Should().Equal(Enumerable.Range(1, width).Select(index => entries.GetValueOrDefault(index)));
        }
    }

    [SharedFact]
    public void Mnist_is_the_same_from_IDX_and_from_CSV()
    {
        string path = SharedData.PathOf("data/mnist/t10k-images-idx3-ubyte.gz");
        using var pixels = new MemoryStream();
        using var gzip = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        gzip.CopyTo(pixels);

        Frame idx = Frame.Read(path);
        idx.WriteCsv(Folder.PathOf("mnist.csv"));
        Frame csv = Frame.Read(Folder.PathOf("mnist.csv"));

        idx.Collect().Numbers("features").ToArray().SequenceEqual(pixels.ToArray()[16..].Select(pixel => (double)pixel)).Should().BeTrue();
        idx.ToNumbers("label").Should().StartWith([7, 2, 1, 0, 4]);
        csv.RowOffsets().Should().Equal(idx.RowOffsets());
        Rows(csv).Should().Equal(Rows(idx).Select(row => row.Replace(' ', '|')));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}

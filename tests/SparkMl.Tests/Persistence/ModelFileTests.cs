using System.IO.Compression;
using System.Text;

namespace SparkMl.Tests;

public sealed class ModelFileTests : IDisposable
{
    private static readonly Frame Data =
        Frame.FromArrays(Make.Rows(12, 3, (row, i) => Math.Sin(row + (i * i))), Make.Values(12, row => row % 2));
    private static readonly PipelineModel Model = new Pipeline(new VectorAssembler(), new Pca { K = 2 }, new KnnClassifier()).Fit(Data);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_file_is_a_zip_with_a_versioned_manifest_raw_arrays_and_no_time()
    {
        using var zip = new ZipArchive(new MemoryStream(Make.Bytes(Model)));
        using var manifest = new StreamReader(zip.GetEntry("manifest.json")!.Open());
        using var mean = new BinaryReader(zip.GetEntry("arrays/0.f64")!.Open());

        manifest.ReadToEnd().Should().StartWith("{\n  \"format\": \"sparkml\",\n  \"version\": 2,");
        mean.ReadDouble().Should().Be(((PcaModel)Model.Stages[1]).Mean[0]);
        zip.Entries.Should().OnlyContain(entry => entry.LastWriteTime.Year == 1980);
    }

    [Fact]
    public void A_file_cut_anywhere_is_refused_by_name()
    {
        byte[] whole = Make.Bytes(Model);
        for (int length = 1; length < whole.Length; length += 29)
        {
            AssertRefused(whole[..length], "*broken.sparkml cannot be loaded: the file is cut short*");
        }

        AssertRefused([], "*is empty*");
        AssertRefused("a,b\n1,2\n"u8.ToArray(), "*not a SparkMl model*");
    }

    [Fact]
    public void A_changed_byte_is_refused_or_changes_nothing()
    {
        byte[] whole = Make.Bytes(Model);
        var random = new Random(1);
        int refused = 0;
        for (int place = 0; place < whole.Length; place++)
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= (byte)random.Next(1, 256);
            try
            {
                Make.Bytes(Archive.Read<Transformer>(new MemoryStream(damaged), Registry.BuiltIn)).AsSpan().SequenceEqual(whole)
                    .Should().BeTrue();
            }
            catch (BadModelException)
            {
                refused++;
            }
        }

        refused.Should().BeGreaterThan(whole.Length / 2);
    }

    [Theory]
    [InlineData("\"version\": 2", "\"version\": 3", "*format version 3, which is newer*Upgrade*")]
    [InlineData("\"name\": \"pca\"", "\"name\": \"System.Object\"", "*at pipeline.stages[1]: 'System.Object' is not registered*")]
    [InlineData("\"k\": 2", "\"k\": 3", "*at pipeline.stages[1].pca: 'components' holds 6 values instead of 9.")]
    [InlineData("\"k\": 5", "\"k\": 50", "*stages[2].knn: k exceeds*")]
    [InlineData("\"k\": 5", "\"k\": \"five\"", "*stages[2].knn: 'k' is not a number.")]
    [InlineData("\"mean\"", "\"average\"", "*'mean' is missing.")]
    [InlineData("\"uniform\"", "\"heavy\"", "*weights must be one of*")]
    [InlineData("arrays/1.f64", "arrays/99.f64", "*entry 'arrays/99.f64' is missing.")]
    [InlineData("\"stages\": [", "\"stages\": [[", "*not valid JSON at line*")]
    public void An_edited_manifest_is_refused_with_the_place(string original, string edited, string message)
    {
        using var stream = new MemoryStream();
        stream.Write(Make.Bytes(Model));
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Update, leaveOpen: true))
        using (Stream manifest = zip.GetEntry("manifest.json")!.Open())
        {
            string text = new StreamReader(manifest).ReadToEnd().Replace(original, edited, StringComparison.Ordinal);
            manifest.SetLength(0);
            manifest.Write(Encoding.UTF8.GetBytes(text));
        }

        AssertRefused(stream.ToArray(), message);
    }

    [Fact]
    public void A_failed_save_leaves_the_old_file_whole_and_no_debris()
    {
        string path = _folder.PathOf("model.sparkml");
        Model.Save(path);

        new PipelineModel(Model, new FailsToSave()).Invoking(model => model.Save(path)).Should().Throw<IOException>();
        Model.Stages[1].Invoking(model => model.Save(path, new CancellationToken(canceled: true)))
            .Should().Throw<OperationCanceledException>();

        File.ReadAllBytes(path).Should().Equal(Make.Bytes(Model));
        Directory.GetFiles(_folder.Root).Should().Equal(path);
    }

    [Fact]
    public void Bad_paths_are_named()
    {
        Model.Invoking(model => model.Save(_folder.PathOf("absent/m.sparkml")))
            .Should().Throw<IOException>().WithMessage("*m.sparkml*does not exist*");
        Model.Invoking(model => model.Save(_folder.Root)).Should().Throw<IOException>().WithMessage("*is a folder*");
        FluentActions.Invoking(() => PipelineModel.Load(_folder.PathOf("none")))
            .Should().Throw<FileNotFoundException>().WithMessage("*none*");
    }

    private void AssertRefused(byte[] file, string message) =>
        FluentActions.Invoking(() => PipelineModel.Load(_folder.Write("broken.sparkml", file)))
            .Should().Throw<BadModelException>().WithMessage(message);

    private sealed class FailsToSave() : RowTransformer([], [Field.Number("one")])
    {
        public override string Name => "fails";

        protected override void Map(StageRow row) => row.SetNumber(0, 1);

        protected override void SaveState(StateWriter state) => throw new IOException("The disk is full.");
    }
}

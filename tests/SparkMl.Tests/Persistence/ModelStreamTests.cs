using System.IO.Compression;

namespace SparkMl.Tests;

public sealed class ModelStreamTests
{
    private static readonly Frame Data =
        Frame.FromArrays(Make.Rows(12, 3, (row, i) => Math.Sin(row + (i * i))), Make.Values(12, row => row % 2));

    private static readonly PipelineModel Model = new Pipeline(new Pca { K = 2 }, new KnnClassifier()).Fit(Data);

    [Fact]
    public void A_stream_gets_the_bytes_of_the_file_and_stays_open()
    {
        using var folder = new TempFolder();
        using var stream = new MemoryStream();

        Model.Save(folder.PathOf("model.sparkml"));
        Model.Save(stream);
        stream.Position = 0;
        PipelineModel loaded = PipelineModel.Load(stream);

        stream.ToArray().Should().Equal(File.ReadAllBytes(folder.PathOf("model.sparkml")));
        stream.CanRead.Should().BeTrue();
        Make.Cells(loaded.Transform(Data)).Should().Equal(Make.Cells(Model.Transform(Data)));
    }

    [Fact]
    public void A_stream_that_cannot_seek_carries_the_same_bytes()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            Model.Save(gzip);
        }

        GZipStream Unpack() => new(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        Unpack().CopyTo(plain);

        plain.ToArray().Should().Equal(Make.Bytes(Model));
        Make.Bytes(PipelineModel.Load(Unpack(), Registry.BuiltIn)).Should().Equal(Make.Bytes(Model));
    }

    [Fact]
    public void A_model_starts_where_the_stream_stands()
    {
        using var stream = new MemoryStream();
        stream.Write("head"u8);
        Model.Stages[0].Save(stream);

        stream.ToArray()[4..].Should().Equal(Make.Bytes(Model.Stages[0]));
        FluentActions.Invoking(() => Transformer.Load(stream)).Should().Throw<BadModelException>().WithMessage("*at its end*Position*");
        stream.Position = 4;
        Transformer.Load(stream).Should().BeOfType<PcaModel>();
    }

    [Fact]
    public void What_is_no_whole_model_is_refused()
    {
        FluentActions.Invoking(() => PipelineModel.Load(new MemoryStream(Make.Bytes(Model)[..^9])))
            .Should().Throw<BadModelException>().WithMessage("The stream cannot be loaded*cut short*");
        FluentActions.Invoking(() => Transformer.Load(new MemoryStream(Make.Bytes(Model)), Registry.Core))
            .Should().Throw<BadModelException>().WithMessage("*'pca' is not registered*");
    }

    [Fact]
    public void Notes_make_a_new_model_and_are_saved_whatever_their_order()
    {
        PipelineModel noted = Model.WithNote("owner", "Zo\u00eb").WithNote("data", "May\n\"final\"");
        PipelineModel reloaded = Make.Reload(noted);

        Model.Notes.Should().BeEmpty();
        reloaded.Notes.Select(note => (note.Key, note.Value)).Should().Equal(("data", "May\n\"final\""), ("owner", "Zo\u00eb"));
        Make.Cells(reloaded.Transform(Data)).Should().Equal(Make.Cells(Model.Transform(Data)));
        reloaded.RangesOf("features").Should().Equal(Model.RangesOf("features"));
        Make.Bytes(Model.WithNote("data", "May\n\"final\"").WithNote("owner", "Zo\u00eb")).Should().Equal(Make.Bytes(noted));
        Make.Bytes(noted.WithNote("data", null).WithNote("owner", null)).Should().Equal(Make.Bytes(Model));
    }

    [Fact]
    public void A_single_stage_keeps_its_notes_when_it_loads_as_a_pipeline()
    {
        PcaModel noted = new Pca { K = 1 }.Fit(Data).WithNote("run", "7");

        PipelineModel.Load(new MemoryStream(Make.Bytes(noted))).Notes["run"].Should().Be("7");
    }
}

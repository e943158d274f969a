using SparkMl.Metrics;

namespace SparkMl;

/// <summary>The accumulators of a classifier's evaluation. Those that do not apply stay empty.</summary>
internal sealed record ClassifierTally(ConfusionMatrix<double> Numbers, ConfusionMatrix<string> Texts, LogLoss LogLoss, BinaryCurves Curves)
    : IMergeable<ClassifierTally>
{
    public ClassifierTally(ClassList? classes)
        : this(new(classes?.Numbers), new(classes?.Numbers is null ? classes?.Names : null), new(), new() { OfProbabilities = true })
    {
    }

    public static ClassifierTally Load(StateReader state) => state.GetBinary("accumulators", reader => new ClassifierTally(
        ConfusionMatrix<double>.Read(reader, reader.ReadDouble),
        ConfusionMatrix<string>.Read(reader, reader.ReadString),
        LogLoss.Read(reader),
        BinaryCurves.Read(reader)));

    public void Save(StateWriter state) => state.AddBinary("accumulators", writer =>
    {
        Numbers.Write(writer, writer.Write);
        Texts.Write(writer, writer.Write);
        LogLoss.Write(writer);
        Curves.Write(writer);
    });

    public ClassifierTally Merge(ClassifierTally later)
    {
        Numbers.Merge(later.Numbers);
        Texts.Merge(later.Texts);
        LogLoss.Merge(later.LogLoss);
        Curves.Merge(later.Curves);
        return this;
    }
}

namespace SparkMl.Tests;

/// <summary>Fits another stage, and keeps the rows that each fit was given.</summary>
internal sealed record Spy(IStage Stage) : Estimator<Transformer>
{
    public List<Frame> Fits { get; } = [];

    public override string Name => "spy";

    protected override IEnumerable<Field> OutputFields(Schema input) => Stage.TransformSchema(input);

    protected override Transformer Train(Frame data, Job job)
    {
        Fits.Add(data);
        return Stage.Fit(data, job);
    }
}

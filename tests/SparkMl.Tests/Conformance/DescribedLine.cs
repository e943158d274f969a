namespace SparkMl.Tests;

/// <summary>A stage whose descriptor lacks one setting, and admits a value of another that it cannot use.</summary>
[Stage("described-line")]
internal sealed partial record DescribedLine : Estimator<FaultyLineModel>
{
    [NotAParameter]
    public double Intercept { get; init; }

    [AtLeast(0)]
    public double Run { get; init; } = 1;

    protected override IEnumerable<Field> OutputFields(Schema input) => [Field.Number("prediction")];

    protected override FaultyLineModel Train(Frame data, Job job) => new(Fault.None, data.Schema["features"].Width, [Intercept, 1 / Run]);
}

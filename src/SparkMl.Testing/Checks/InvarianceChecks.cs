using SparkMl.Testing.Fixtures;

namespace SparkMl.Testing.Checks;

/// <summary>A feature's unit and origin change no answer, and a feature that is the same in all rows tells nothing.</summary>
internal sealed class InvarianceChecks(Subject subject)
{
    private const double Tolerance = 1e-6;

    public IEnumerable<Check> All() =>
    [
        new("Rescaling one feature changes nothing", Rescaling, StageProperty.Rescaling),
        new("Shifting one feature changes nothing", Shifting, StageProperty.Shifting),
        new("An added constant column changes nothing", ConstantColumn, StageProperty.ConstantColumn),
    ];

    private void Rescaling()
    {
        Unchanged("With one feature times 1e12", value => value * 1e12, Tolerance);
        Unchanged("With one feature times 1e-12", value => value * 1e-12, Tolerance);
    }

    // A mean or an intercept near 2^30 keeps only seven decimals.
    private void Shifting() => Unchanged("With 2^30 added to one feature", value => value + (1 << 30), 1e-4);

    private void Unchanged(string circumstance, Func<double, double> change, double tolerance)
    {
        Example[] rows = SuiteData.Overlapping();
        Example[] changed = Array.ConvertAll(rows, row => row.WithFeature(1, change));

        subject.Answer(changed, changed).MustMatch(subject.Answer(rows, rows), circumstance, tolerance);
    }

    private void ConstantColumn()
    {
        Example[] rows = SuiteData.Overlapping();
        Answers expected = subject.Answer(rows, rows);

        // A stage that hands the features on hands the constant on too.
        bool IsTheConstant(Series series) => series.Position == SuiteData.Width
            && expected.Series.Any(other => other.Column.Name == series.Column.Name && other.Column.Width < series.Column.Width);

        foreach (double constant in new[] { 0, 0.1, 1.7e12 })
        {
            Example[] wider = Array.ConvertAll(rows, row => row with { Features = [.. row.Features, constant] });
            var others = new Answers([.. subject.Answer(wider, wider).Series.Where(series => !IsTheConstant(series))]);

            others.MustMatch(expected, $"With one more feature that is always {Answers.Show(constant)}", Tolerance);
        }
    }
}

namespace SparkMl.Tests;

/// <summary>A feature that is the same in all rows tells nothing.</summary>
public class ConstantColumnProperties
{
    public static TheoryData<string> Names => [.. Subjects.HeldTo(Property.ConstantColumn)];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_added_constant_column_changes_nothing(string name)
    {
        Estimator estimator = Subjects.All[name].Estimator;
        Sample[] rows = Sample.Overlapping();
        Frame expected = Answers.Of(estimator, rows, rows);
        foreach (double constant in new[] { 0, 0.1, 1.7e12 })
        {
            Sample[] wider = Array.ConvertAll(rows, row => row with { Features = [.. row.Features, constant] });

            Frame actual = Answers.Of(estimator, wider, wider);

            foreach (Field output in expected.Schema)
            {
                object?[] cells = Make.Cells(actual.Select(output.Name));
                int width = actual.Schema[output.Name].Width;

                // A stage that hands the features on hands the constant on too.
                object?[] others = width == output.Width ? cells : [.. cells.Where((_, i) => i % width != rows[0].Features.Length)];
                Answers.ShouldMatch(others, Make.Cells(expected.Select(output.Name)), 1e-6);
            }
        }
    }
}

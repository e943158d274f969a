namespace SparkMl.Tests;

/// <summary>Every built-in estimator passes the published suite.</summary>
public class ConformanceTests
{
    public static TheoryData<string, string> Cases
    {
        get
        {
            TheoryData<string, string> cases = [];
            foreach ((string subject, ConformanceSuite suite) in Subjects.All)
            {
                foreach (string check in suite.CheckNames)
                {
                    cases.Add(subject, check);
                }
            }

            return cases;
        }
    }

    [Fact]
    public void Every_public_estimator_is_a_subject()
    {
        IEnumerable<Type> estimators = new[] { typeof(Frame).Assembly, typeof(Pca).Assembly }
            .SelectMany(assembly => assembly.GetExportedTypes())
            .Where(type => type.IsSubclassOf(typeof(Estimator)) && !type.IsAbstract);

        estimators.Should().BeSubsetOf(Subjects.All.Values.Select(subject => subject.Estimator.GetType()));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_built_in_stage_conforms(string subject, string check) => Subjects.All[subject].Run(check);
}

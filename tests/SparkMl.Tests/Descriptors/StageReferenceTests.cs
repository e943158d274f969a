using System.Text;

namespace SparkMl.Tests;

/// <summary>The stage reference in the manual is written from the descriptors.</summary>
public class StageReferenceTests
{
    /// <summary>After a change to a stage, run this with <c>SPARKML_WRITE_REFERENCE</c> set to the page's path.</summary>
    [Fact]
    public void The_page_is_up_to_date()
    {
        string? target = Environment.GetEnvironmentVariable("SPARKML_WRITE_REFERENCE");
        if (target is not null)
        {
            File.WriteAllText(target, Page());
        }

        File.ReadAllText(target ?? Path.Combine(AppContext.BaseDirectory, "stage-reference.md")).Should().Be(
            Page(), "SPARKML_WRITE_REFERENCE=$PWD/docs/stage-reference.md dotnet test --filter StageReference writes it");
    }

    private static string Page()
    {
        var page = new StringBuilder("""
            # Stage reference

            Every estimator, with its parameters. A key is the property's name, starting in lower case, and is what a
            [stage spec](cli.md#stage-specs) sets. [Stages](stages.md), [Trees](trees.md) and [Ensembles](ensembles.md) tell more.

            This page is written from the stages' declarations, by `StageReferenceTests`.

            """);
        foreach (StageDescriptor stage in Registry.BuiltIn.Stages.OrderBy(stage => stage.Name, StringComparer.Ordinal))
        {
            string specs = stage.InSpecs ? "" : " A spec cannot name it.";
            page.AppendJoin('\n', "", $"## {stage.Name}", "", $"`{stage.Type.Name}`. {stage.Summary}{specs}", "", "");
            page.Append("| Key | Values | Default | Meaning |\n| --- | --- | --- | --- |\n");
            page.AppendJoin("", stage.Children.Concat(stage.Parameters).Select(Row));
        }

        return page.ToString();
    }

    private static string Row(Parameter parameter)
    {
        string byDefault = parameter.DefaultText is { Length: > 0 } text ? $"`{text}`" : "none";
        return $"| `{parameter.Key}` | {parameter.Values} | {byDefault} | {parameter.Summary} |\n";
    }
}

using System.CommandLine;
using System.Globalization;

namespace SparkMl.Cli;

/// <summary>Makes options. A placeholder is what <c>--help</c> shows for the value.</summary>
internal static class Declare
{
    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string> Text(string name, string placeholder, string description, bool required = false) =>
        new(name) { Description = description, HelpName = placeholder, Required = required };

    public static Option<string> Choice(string name, string[] values, string description) =>
        new Option<string>(name) { Description = description }.AcceptOnlyFromAmong(values);

    /// <summary>An option that is given once per value.</summary>
    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    public static Option<string> Path(string name, string description, bool required = true)
    {
        Option<string> option = Text(name, "PATH", description, required);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" }])
            {
                result.AddError($"{name} needs a path.");
            }
        });
        return option;
    }

    public static Option<int?> Count(string name, string description, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int count) || count < least || count > most)
            {
                result.AddError($"{name} must be a whole number from {least} to {most}, not '{result.Tokens[0].Value}'.");
            }

            return count;
        },
    };
}

namespace SparkMl.Testing.Fixtures;

/// <summary>The few assertions that the checks need, so that the suite depends on no test framework.</summary>
internal static class Expect
{
    public static void That(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new ConformanceException(otherwise);
        }
    }

    /// <summary>Demands an error of some type, whose message holds the given phrases.</summary>
    public static TError Throws<TError>(string doing, Action work, params string[] phrases)
        where TError : Exception
    {
        try
        {
            work();
        }
        catch (TError error)
        {
            Says(doing, error, phrases);
            return error;
        }
        catch (Exception error) when (error is not ConformanceException)
        {
            throw new ConformanceException($"{doing} should throw {typeof(TError).Name}, but threw {Describe(error)}", error);
        }

        throw new ConformanceException($"{doing} should throw {typeof(TError).Name}, but succeeded.");
    }

    public static void Says(string doing, Exception error, params string[] phrases)
    {
        foreach (string phrase in phrases)
        {
            if (!error.Message.Contains(phrase, StringComparison.OrdinalIgnoreCase))
            {
                throw new ConformanceException($"{doing} should give an error that says \"{phrase}\", but gave {Describe(error)}", error);
            }
        }
    }

    public static string Describe(Exception error) => $"{error.GetType().Name}: {error.Message}";
}

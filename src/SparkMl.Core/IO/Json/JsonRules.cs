namespace SparkMl.IO;

/// <summary>What the options of a read say about the keys and values of JSON Lines.</summary>
internal sealed class JsonRules(ReadOptions options)
{
    public MissingMarkers Markers { get; } = new(options);

    /// <summary>The field that a model or the user wants under a key, if any.</summary>
    public Field? Expected(string key) => options.Expected?.Find(key)
        ?? (options.TextColumns?.Contains(key, StringComparer.OrdinalIgnoreCase) == true ? Field.Text(key) : null);

    /// <summary>The survey for a key's text. JSON has numbers and booleans of its own, so only dates are looked for unasked.</summary>
    public Survey? StartSurvey(Field? expected)
    {
        var rules = new SurveyRules(Markers, options.DatePattern, expected);
        return expected is null ? new DateSurvey(rules) : Survey.ForExpected(rules);
    }

    public JsonChunk Parse(TextChunk text, ArraySegment<byte> bytes) => new JsonParser(this, text).Parse(bytes);
}

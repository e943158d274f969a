namespace SparkMl.Authoring;

/// <summary>What is done to one position: (x - origin) * factor + offset.</summary>
public readonly record struct Stretch(double Origin, double Factor, double Offset);

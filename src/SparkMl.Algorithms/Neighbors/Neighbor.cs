namespace SparkMl;

/// <summary>A training row that a search has found.</summary>
/// <param name="Id">Its id as it was written, with every digit of an integer. In a model without ids, its position.</param>
/// <param name="Position">Its position in the training frame, counted from 0.</param>
/// <param name="Distance">How far it is from the query.</param>
public readonly record struct Neighbor(string Id, long Position, double Distance);

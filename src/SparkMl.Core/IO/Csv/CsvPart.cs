namespace SparkMl.IO;

/// <summary>How the rows of one file of a CSV input fill the table's columns.</summary>
/// <param name="Syntax">Where its rows and cells end.</param>
/// <param name="Shape">Which cells have a column.</param>
/// <param name="Columns">The column of each of those cells.</param>
/// <param name="Keys">The columns that its folders' names fill.</param>
/// <param name="FirstRowLine">The line of its first row of data.</param>
internal sealed record CsvPart(CsvSyntax Syntax, RowShape Shape, int[] Columns, (int Column, string Value)[] Keys, long FirstRowLine);

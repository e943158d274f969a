namespace SparkMl.EndToEnd.Tests;

/// <summary>CSV rows of a label and 64 pixels, whose bright stripes give the label away.</summary>
internal static class StripedImages
{
    private const int Pixels = 64;
    private const int Classes = 4;

    public static string Header => $"label,{string.Join(',', Enumerable.Range(0, Pixels).Select(pixel => $"pixel{pixel}"))}\n";

    public static string Rows(int count) => string.Concat(Enumerable.Range(0, count).Select(row =>
        $"{row % Classes},{string.Join(',', Enumerable.Range(0, Pixels).Select(pixel => Brightness(row, pixel)))}\n"));

    private static int Brightness(int row, int pixel) => (pixel % Classes == row % Classes ? 200 : 0) + (row * pixel % 37);
}

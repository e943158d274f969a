using SparkMl;

namespace HousePrices;

/// <summary>Houses whose prices follow a formula, with text columns and missing values as real listings have.</summary>
internal static class MadeUpHouses
{
    private const int SoldCount = 1500;

    private static readonly (string Name, double PerSquareFoot)[] Districts =
        [("Harbour", 120), ("Hillside", 150), ("Mill", 70), ("Old Town", 95), ("Orchard", 105)];

    public static Frame Sold()
    {
        Console.WriteLine("No --data folder was given, so these are houses that this program makes up, not real sales.\n");
        return Frame.FromObjects(Houses()[..SoldCount]);
    }

    public static Frame ForSale() => Frame.FromObjects(Houses()[SoldCount..]).Drop(nameof(House.SalePrice));

    private static House[] Houses()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(1, 2000).Select(id => Build(id, random))];
    }

    private static House Build(int id, Random random)
    {
        (string district, double perSquareFoot) = Districts[random.Next(Districts.Length)];
        int area = random.Next(600, 3200);
        int quality = random.Next(1, 11);
        int year = random.Next(1900, 2011);
        int frontage = random.Next(30, 120);
        string? garage = random.GetItems<string?>(["Attached", "Detached", null], 1)[0];
        double value = 60_000 + (area * perSquareFoot * Math.Pow(1.07, quality - 5)) + (300 * (year - 1950)) + (150 * frontage)
            + (garage is null ? 0 : 12_000);
        double price = Math.Round(value * (0.9 + (0.2 * random.NextDouble())));
        return new House(id, district, area, quality, year, random.Next(6) == 0 ? double.NaN : frontage, garage, price);
    }

    private sealed record House(
        int Id, string District, int LivingArea, int Quality, int YearBuilt, double Frontage, string? Garage, double SalePrice);
}

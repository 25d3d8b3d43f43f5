using System.Globalization;

namespace TrafficTft.Interactive;

/// <summary>A table's cells as people read them, the same in every locale.</summary>
internal static class Cells
{
    /// <summary>Numbers in one column share their decimals: none if all are whole, and fewer as they grow.</summary>
    public static string[] Format(IReadOnlyList<object?> column)
    {
        double[] numbers = [.. column.OfType<double>().Where(double.IsFinite)];
        double largest = numbers.Select(Math.Abs).DefaultIfEmpty().Max();
        int most = largest switch
        {
            >= 1000 => 1,
            >= 10 => 2,
            >= 0.01 => 4,
            _ => 6,
        };
        int decimals = Enumerable
            .Range(0, most)
            .FirstOrDefault(count => numbers.All(number => Math.Round(number, count) == number), most);
        return
        [
            .. column.Select(cell =>
                cell switch
                {
                    null => "",
                    double number => double.IsFinite(number) ? number.ToString($"F{decimals}", CultureInfo.InvariantCulture) : "",
                    DateTime time => time.ToString(
                        time.Second == 0 ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd HH:mm:ss",
                        CultureInfo.InvariantCulture
                    ),
                    _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
                }
            ),
        ];
    }
}

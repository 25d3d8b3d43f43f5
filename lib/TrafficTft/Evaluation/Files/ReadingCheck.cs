namespace TrafficTft;

/// <summary>Holds the readings in a table of forecasts against the data's. They differ if the two keep other clocks, units or sensors.</summary>
internal static class ReadingCheck
{
    /// <summary>As a share of the reading. It allows for single precision, and for a file that rounds.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>A shift must explain this share of the rows that differ.</summary>
    private const double LeastExplained = 0.9;

    /// <summary>Fewer rows could match at some shift by chance.</summary>
    private const int LeastForShift = 10;
    private const int MostSampled = 1000;

    /// <summary>Returns whether the table has readings that bear out the places of its rows.</summary>
    /// <exception cref="BadInputException">They are shifted in time, or most of them differ.</exception>
    public static bool Confirms(RawTable table, Column? actual, ForecastPlace?[] places, TrafficData data, ReadingLog log)
    {
        if (actual is null)
        {
            return false;
        }

        double Reading(int row, int shift) => places[row] is { } place ? data[place.Sensor, place.Target + shift] : double.NaN;
        bool IsKnown(int row, int shift) => !double.IsNaN(actual[row] + Reading(row, shift));
        bool Agrees(int row, int shift) =>
            Math.Abs(actual[row] - Reading(row, shift)) <= Tolerance * Math.Abs(Reading(row, shift));
        IEnumerable<int> rows = Enumerable.Range(0, table.Rows).Where(row => IsKnown(row, 0));
        int compared = rows.Count();
        int[] differing = [.. rows.Where(row => !Agrees(row, 0))];
        if (differing.Length == 0)
        {
            return compared > 0;
        }

        int first = differing[0];
        string finding =
            $"'{actual.Name}' is {actual.LabelAt(first)} where the data has {Csv.Number(Reading(first, 0))}, and they differ in {Words.Count(differing.Length, "row")} of {Words.Amount(compared)}.";
        int[] sample = Statistics.Thinned(differing, MostSampled);
        bool Explains(int shift)
        {
            int known = sample.Count(row => IsKnown(row, shift));
            return known >= Math.Max(LeastForShift, sample.Length / 2)
                && sample.Count(row => Agrees(row, shift)) >= LeastExplained * known;
        }

        int found = Enumerable
            .Range(1, data.Times.StepsPerDay)
            .SelectMany(steps => new[] { steps, -steps })
            .FirstOrDefault(Explains);
        if (found != 0)
        {
            throw table.Error(
                first,
                $"{finding} Those match the data {data.Times.Describe(Math.Abs(found))} {(found > 0 ? "later" : "earlier")}, so the two keep different clocks. "
                    + "Name the zones with --forecasts-zone and --time-zone, or correct the times. A time is the start of its interval."
            );
        }

        if (2 * differing.Length > compared)
        {
            throw table.Error(
                first,
                $"{finding} The forecasts were made for other readings, or in another unit or time zone. Give the data that they were made from. "
                    + $"To score them against this data all the same, remove the column '{actual.Name}'."
            );
        }

        log.Warn(Finding.DoubtfulScores, $"{table.Error(first, finding).Message} The scores are against the data.");
        return false;
    }
}

namespace TrafficTft.Benchmarks;

/// <summary>
/// How often the range of an effect holds zero where nothing was done, and how well a planted cut of 15% for four weeks is recovered.
/// The rival is the site's ratio to all others, in the four weeks after against the four before.
/// </summary>
internal static class Schemes
{
    private const int Cases = 200;
    private const int Days = 28;
    private const double Cut = 0.15;

    /// <summary>Sites and dates are drawn among those with three quarters of their days, and twelve weeks of data before them.</summary>
    public static Dictionary<string, double> Measure(TrafficData data)
    {
        var layout = new DateLayout(data);
        DailyLine[] lines = Cores.Map(data.Sensors.Count, sensor => DailyLine.Of(layout, data.Readings[sensor], _ => false));
        var random = new SeededRandom(1);
        (int Site, StepRange Period)[] cases =
        [
            .. Enumerable
                .Range(0, 1000 * Cases)
                .Select(_ =>
                    (
                        Site: random.Next(lines.Length),
                        Period: new StepRange(layout.Days.First + (3 * Days) + random.Next(layout.Days.Count - (4 * Days)), Days)
                    )
                )
                .Where(one => HasMost(lines[one.Site], one.Period))
                .Take(Cases),
        ];
        (Ranged Untouched, double Error, double Rival)[] results = Array.ConvertAll(cases, one =>
            Try(data, lines, one.Site, one.Period)
        );
        return new()
        {
            ["cases"] = results.Length,
            ["no_verdict"] = results.Count(result => double.IsNaN(result.Untouched.Low)),
            ["holds_zero"] = results.Average(result => result.Untouched is { Low: <= 0, High: >= 0 } ? 1.0 : 0),
            ["median_width_points"] =
                100 * Statistics.Median(results.Select(result => result.Untouched.High - result.Untouched.Low)),
            ["median_error_points"] =
                100 * Statistics.Median(results.Select(result => double.IsNaN(result.Error) ? 1 : result.Error)),

            ["rival_median_error_points"] = 100 * Statistics.Median(results.Select(result => result.Rival)),
        };
    }

    private static bool HasMost(DailyLine line, StepRange period) =>
        4 * Math.Min(line.CountIn(period), line.CountIn(period.Earlier(Days))) >= 3 * Days;

    private static (Ranged Untouched, double Error, double Rival) Try(
        TrafficData data,
        DailyLine[] lines,
        int site,
        StepRange period
    )
    {
        DateOnly from = DateLayout.DateOf(period.First);
        int start = data.Times.StepAt(from.ToDateTime(default));
        Series own = data.Readings[site];
        Series cut = Series.Of(data.Steps, step => step < start ? own[step] : Math.Round((1 - Cut) * own[step]));
        TrafficData planted = data.WithSeries(data.Readings.Select((series, sensor) => sensor == site ? cut : series));
        Ranged ChangeIn(TrafficData some) =>
            some.EffectAt([data.Sensors[site]], from, new() { To = from.AddDays(Days - 1) }).Sites[0].Change;

        DailyLine[] others = [.. lines.Where((line, sensor) => sensor != site && HasMost(line, period))];
        double RatioOver(StepRange days)
        {
            int[] counted = [.. Enumerable.Range(days.First, days.Count).Where(day => !double.IsNaN(lines[site][day]))];
            return counted.Average(day => lines[site][day])
                / others.Sum(line => Statistics.Mean(counted.Select(day => line[day])));
        }

        double rival = ((1 - Cut) * RatioOver(period) / RatioOver(period.Earlier(Days))) - 1;
        return (ChangeIn(data), Math.Abs(ChangeIn(planted).Value + Cut), Math.Abs(rival + Cut));
    }
}

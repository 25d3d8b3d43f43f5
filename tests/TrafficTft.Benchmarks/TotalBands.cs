namespace TrafficTft.Benchmarks;

/// <summary>How often the bands of daily totals and of other levels hold, when the default tft forecasts each whole day of a test period.</summary>
internal static class TotalBands
{
    private const int GroupSize = 5;

    public static Dictionary<string, double> Measure(TrafficData data, int testDays)
    {
        int day = data.Times.StepsPerDay;
        int firstTest = data.Steps - (testDays * day);
        TrainedModel model = new Tft().Fit(data.Take(firstTest), horizon: day);
        IEnumerable<int> origins = Enumerable.Range(firstTest - 1, data.Steps - day - firstTest + 1);
        var fromMidnight = new ForecastOptions
        {
            Origins = [.. origins.Where(origin => data.Times[origin + 1].TimeOfDay == TimeSpan.Zero)],
        };

        ForecastOptions days = fromMidnight with { Per = Period.Day };
        Forecast bySensor = model.Forecast(data, days);
        Forecast byGroup = model.Forecast(data, days with { Groups = GroupsOf(data) });
        Forecast wide = model.Forecast(data, fromMidnight with { Levels = [0.05, 0.5, 0.95] });
        ForecastPoint[] totals = [.. bySensor.Points.Where(point => !double.IsNaN(point.Actual))];
        return new()
        {
            ["coverage_of_totals_by_sensor"] = Scores.Of(bySensor).Coverage,
            ["coverage_of_totals_by_group"] = Scores.Of(byGroup).Coverage,
            ["bias_of_totals"] = (totals.Sum(point => point.Value) / totals.Sum(point => point.Actual)) - 1,
            ["coverage_of_steps_from_5_to_95"] = Scores.Of(wide).Coverage,
        };
    }

    private static Dictionary<string, IReadOnlyList<string>> GroupsOf(TrafficData data) =>
        data.Sensors.Chunk(GroupSize).ToDictionary(sensors => $"from {sensors[0]}", IReadOnlyList<string> (sensors) => sensors);
}

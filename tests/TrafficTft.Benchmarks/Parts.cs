namespace TrafficTft.Benchmarks;

/// <summary>
/// What each part of the default tft is worth: the error when that part alone is taken away. The periods end before those on which
/// the sets are tested.
/// </summary>
internal static class Parts
{
    private static readonly Period[] Periods =
    [
        new("madrid", Horizon: 24, Steps: 4368, Later: 4368),
        new("pems08", Horizon: 12, Steps: 2016, Later: 3577),
    ];

    private static readonly Variant[] Variants =
    [
        new("whole", new Tft { Blend = false }),
        new("no_sensor_attention", new Tft { Blend = false, SensorAttention = false }),
        new("no_other_sensors", new Tft { Blend = false, NeighbourInputs = false }),
        new("no_earlier_days", new Tft { Blend = false, SeasonalInputs = false }),
        new("no_learned_holidays", new Tft { Blend = false }) { Holidays = HolidayCalendar.OfDates([]) },
        new("fixed_budget", new Tft { Blend = false, BatchesPerEpoch = 100 }),
        new("held_out_unlearned", new Tft { Blend = false }) { Fit = new() { LearnsHeldOut = false } },
    ];

    public static Dictionary<string, double> Measure()
    {
        (Period Period, Variant Variant)[] runs = [.. from period in Periods from variant in Variants select (period, variant)];
        return Cores
            .Map(runs.Length, run => Score(runs[run].Period, runs[run].Variant), default)
            .SelectMany(figures => figures)
            .ToDictionary();
    }

    private static Dictionary<string, double> Score(Period period, Variant variant)
    {
        TrafficData data = Datasets.Load(period.Set);
        data = data.Take(data.Steps - period.Later) with { Holidays = variant.Holidays };
        var options = new ForecastOptions
        {
            Origins = Backtest.Rounds(data, period.Horizon, period.Steps, new BacktestOptions { Stride = 17 })[0],
        };
        TrainedModel model = variant.Model.Fit(data.Take(data.Steps - period.Steps), period.Horizon, variant.Fit);
        Scores scores = Scores.Of(model.Forecast(data, options));
        var figures = new Dictionary<string, double> { [$"{period.Set}_{variant.Name}_mae"] = scores.Mae };
        if (variant == Variants[0])
        {
            var frozen = new TrainedModel(model.Parts with { Calibration = model.Calibration with { Until = null } });
            figures[$"{period.Set}_coverage"] = scores.Coverage;
            figures[$"{period.Set}_coverage_of_a_frozen_band"] = Scores.Of(frozen.Forecast(data, options)).Coverage;
        }

        return figures;
    }

    /// <summary>The last <paramref name="Later"/> steps of the set are left out, and the <paramref name="Steps"/> before them are scored.</summary>
    private sealed record Period(string Set, int Horizon, int Steps, int Later);

    private sealed record Variant(string Name, Tft Model)
    {
        public HolidayCalendar? Holidays { get; init; }

        public FitOptions Fit { get; init; } = new();
    }
}

namespace TrafficTft;

/// <summary>What was forecast for one sensor and time, beside the baseline: the usual traffic, or with none the latest reading.</summary>
internal readonly record struct Issued(float Lower, float Median, float Upper, float Baseline)
{
    public static Issued None => new(float.NaN, float.NaN, float.NaN, float.NaN);
}

/// <summary>The sums behind the scores of some issued forecasts.</summary>
internal readonly record struct Scorecard(long Count, double Error, double BaselineError, long Covered)
{
    public double Mae => Error / Count;

    public double BaselineMae => BaselineError / Count;

    public double Coverage => (double)Covered / Count;

    /// <summary>The steps ahead that are scored. Keeping all of a long horizon would take gigabytes.</summary>
    public static int[] LeadsOf(int horizon) =>
        [.. new[] { 1, horizon / 4, horizon / 2, horizon }.Where(lead => lead > 0).Distinct()];

    /// <summary>By sensor, from an overview.</summary>
    public static IEnumerable<(string Sensor, Issued Forecast)> IssuedAt(Forecast overview, int lead) =>
        from point in overview.Points
        where point.Step == lead
        let baseline = double.IsNaN(point.Usual)
            ? overview.Data.Readings[point.SensorIndex].Latest(point.OriginStep)
            : point.Usual
        select (
            point.Sensor,
            new Issued(
                (float)point.AtRank(0),
                (float)point.Value,
                (float)point.AtRank(overview.Levels.Count - 1),
                (float)baseline
            )
        );

    /// <summary>With one more forecast, unless it or its reading is missing.</summary>
    public Scorecard With(Issued forecast, double reading) =>
        double.IsNaN(reading + forecast.Median + forecast.Baseline)
            ? this
            : new(
                Count + 1,
                Error + Math.Abs(reading - forecast.Median),
                BaselineError + Math.Abs(reading - forecast.Baseline),
                Covered + (reading >= forecast.Lower && reading <= forecast.Upper ? 1 : 0)
            );
}

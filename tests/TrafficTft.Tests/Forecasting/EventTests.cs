namespace TrafficTft.Tests;

/// <summary>Closures, given effects and learned ones, in forecasts, screening, cleaning and monitoring.</summary>
public sealed class EventTests : ReadingTests
{
    private const int Steps = 24 * 56;

    private static readonly TrafficData Plain = Counts.Hourly(Steps);
    private static readonly Lazy<TrainedModel> Model = new(() => new Pretrained().Fit(Plain.Take(24 * 28), horizon: 24));

    [Fact]
    public void A_closure_forecasts_zero_and_an_effect_multiplies_and_widens_in_every_output()
    {
        TrafficData data = Plain with
        {
            Events = [Event("north", Steps + 8, 4.5, "Closed"), Event("south", Steps + 8, 4, "diversion", 1.3)],
        };
        var options = new ForecastOptions
        {
            Details = true,
            Levels = [0.01, 0.1, 0.9, 0.99],
            Above = new(0),
        };
        ForecastPoint[] without = [.. Model.Value.Forecast(Plain, options).Points];
        Forecast forecast = Model.Value.Forecast(data, options);
        ForecastPoint[] with = [.. forecast.Points];

        Assert.All(with[8..12], point =>
            Assert.Equal((0, 0, 0, 0.001), (point.Value, point.Mean, point.Quantile(0.99), point.Chance))
        );
        Assert.Equal(without[12].Value / 2, with[12].Value, 1e-9);
        Assert.Equal(1.3 * without[32].Value, with[32].Value, 1e-9);
        Assert.True(Width(with[32]) > 1.5 * Width(without[32]));
        Assert.Equal(without[48..].Select(point => point.Quantile(0.9)), with[48..].Select(point => point.Quantile(0.9)));
        Assert.Empty(forecast.Warnings);
        Assert.Equal(2, forecast.Diagnostics.Count(found => found.Code == "event"));

        double[] totals = [.. Model.Value.Forecast(data, new() { Per = Period.Day }).Points.Select(point => point.Value)];
        Assert.Equal(
            with.Chunk(24).Select(day => Math.Round(day.Sum(point => point.Mean), 6)),
            totals.Select(total => Math.Round(total, 6))
        );
    }

    [Fact]
    public void A_kind_is_learned_from_its_earlier_occurrences_hour_by_hour()
    {
        int[] starts = [24 * 12, 24 * 23, 24 * 33, 24 * 47, Steps];
        double[] factors = [2, 1, 1, 3];
        TrafficData data = Plain.WithReadings(
            (sensor, step, value) =>
                sensor == 0 && step % 24 is >= 4 and < 8 && starts.Contains(step - (step % 24))
                    ? value * factors[(step % 24) - 4]
                    : value
        ) with
        {
            Events = [.. starts.Select(start => Event("north", start + 4, 4, "match"))],
        };
        double[] usual = [.. Model.Value.Forecast(Plain).Points.Select(point => point.Value)];
        Forecast forecast = Model.Value.Forecast(data);

        Assert.All(Enumerable.Range(4, 4), hour =>
            Assert.Equal(factors[hour - 4], forecast.Points.ElementAt(hour).Value / usual[hour], 0.2)
        );
        Assert.Empty(forecast.Warnings);
    }

    [Fact]
    public void A_kind_with_no_past_warns_and_an_open_incident_follows_its_own_readings_and_no_later_ones()
    {
        TrafficData data = Plain.WithReadings(
            (sensor, step, value) => sensor == 1 && step >= Steps - 20 ? value * (step < Steps - 17 ? 0.4 : 0.9) : value
        ) with
        {
            Events = [new("south", Plain.Times[Steps - 20], null, "crash")],
        };
        ForecastPoint At(TrafficData some, int origin) =>
            Model.Value.Forecast(some, new() { Origins = [origin], Sensors = ["south"] }).Points.First();

        Assert.Equal(0.4, At(data, Steps - 18).Value / At(Plain, Steps - 18).Value, 0.05);
        Assert.Equal(At(Plain, Steps - 21).Value, At(data, Steps - 21).Value, 1e-9);
        Assert.True(Width(At(data, Steps - 21)) > 3 * Width(At(Plain, Steps - 21)));
        Assert.Equal("unknown-event", Model.Value.Forecast(data).Diagnostics[0].Code);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void A_closure_is_no_fault_and_the_week_after_it_is_right(double reading)
    {
        TrafficData Closed(int first, int hours) =>
            Plain.WithReadings(
                (sensor, step, value) => sensor == 0 && step >= first && step < first + hours ? reading : value
            ) with
            {
                Events = [Event("north", first, hours, "closed")],
            };
        TrafficData reopened = Closed(Steps - (24 * 14), 24 * 14);
        Forecast forecast = Model.Value.Forecast(reopened, new() { Details = true, Sensors = ["north"] });
        CleanedData cleaned = reopened.Clean();

        Assert.All(forecast.Points, point =>
            Assert.Equal(100 + (80 * Math.Sin((point.Step - 1) * Math.PI / 12)), point.Value, 12.0)
        );
        Assert.Equal((SensorStatus.Fine, 0), (forecast.Points.First().Status, forecast.Warnings.Count));
        Assert.Equal(
            (0, reading == 0 ? ReadingStatus.Observed : ReadingStatus.Filled),
            (cleaned.Data[0, Steps - 30], cleaned.StatusAt(0, Steps - 30))
        );
        Assert.Equal(0, DataQuality.Of(reopened).Sensors[0].Suspect);
        Assert.False(Model.Value.Monitor(reopened).HasDrift);
        Assert.True(Model.Value.Monitor(reopened with { Events = [] }).HasDrift);
    }

    [Fact]
    public void Each_events_part_is_shown_and_the_parts_add_up()
    {
        TrafficData data = Plain with
        {
            Events = [Event(null, Steps + 5, 2, "snow", 0.5), Event("south", Steps + 6, 1, "diversion", 4)],
        };
        ForecastParts parts = Model.Value.TakeApart(data);
        double Part(string kind) => parts.Parts.Single(part => part.Name == $"the event '{kind}'").Value;

        Assert.Equal(("south", 7), (parts.Sensor, parts.Step));
        Assert.Equal(parts.Forecast, parts.Parts.Sum(part => part.Value), 1e-9);
        Assert.Equal(parts.Forecast / 2, Part("snow") + Part("diversion"), 1e-9);
    }

    [Fact]
    public void A_file_names_sensors_groups_or_all_and_a_date_alone_includes_its_day()
    {
        Plain.WriteCsv(Scratch["counts.csv"]);
        string rows =
            "Roadworks / sensor;from;to;kind;effect / north;2024-05-01 08:00;2024-05-01 14:00;closed; / city;2024-05-02;2024-05-03;fair;1,3 / ;2024-05-04;;strike; / nort;2024-05-04;;closed;";
        var options = new ReadOptions
        {
            Events = Write("events.csv", rows),
            EventGroups = new Dictionary<string, IReadOnlyList<string>> { ["city"] = ["south", "ring road"] },
        };
        TrafficData data = TrafficFiles.Read(Scratch["counts.csv"], options);
        static DateTime May(int day, int hour = 0) => new(2024, 5, day, hour, 0, 0);

        Assert.Equal(
            [
                new("north", May(1, 8), May(1, 14), "closed"),
                new("south", May(2), May(4), "fair", 1.3),
                new("ring road", May(2), May(4), "fair", 1.3),
                new TrafficEvent(null, May(4), null, "strike"),
            ],
            data.Events
        );
        Assert.Contains("'nort'", data.Warnings.Single());
    }

    [Theory]
    [InlineData("a,2024-03-05,2024-03-03,closed", "end after")]
    [InlineData("a,soon,,closed", "'soon' is not a date")]
    [InlineData("a,2024-03-05,,fair,30%", "is no effect")]
    [InlineData("a,2024-03-05,,closed,0.5", "no traffic")]
    [InlineData("a,2024-03-05,,", "needs a kind")]
    [InlineData("a,2024-03-05T08:00Z,,closed", "--time-zone")]
    public void A_faulty_row_is_refused_by_its_line(string row, string cause) =>
        Assert.Matches(
            $"line 2: .*{cause}",
            Refusal(
                $"time,a / {Hour(0)},5 / {Hour(1)},7",
                new() { Events = Write("events.csv", $"sensor,from,to,kind,effect / {row}") }
            )
        );

    private static double Width(ForecastPoint point) => point.Quantile(0.9) - point.Quantile(0.1);

    private static TrafficEvent Event(string? sensor, int first, double hours, string kind, double? effect = null) =>
        new(sensor, Counts.Start.AddHours(first), Counts.Start.AddHours(first + hours), kind, effect);
}

namespace TrafficTft.Tests;

public sealed class ClockTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Models => [.. Forecasters.All.Select(model => model.Name)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_of_local_times_refuses_UTC_stamps_and_takes_them_with_a_zone(string name)
    {
        TrainedModel model = Forecasters.Named(name).Quick().Fit(Read("local"), horizon: 1);

        Assert.Contains("--time-zone", Assert.Throws<BadInputException>(() => model.Forecast(Read("utc"))).Message);
        Assert.Equal(model.Forecast(Read("local")).Quantiles(), model.Forecast(Read("utc in Berlin")).Quantiles());
    }

    [Theory]
    [InlineData("local", "+01", true)]
    [InlineData("local in Berlin", "utc", true)]
    [InlineData("local in Berlin", "-05", true)]
    [InlineData("local in Berlin", "local", true)]
    [InlineData("local in Berlin", "utc in UTC", true)]
    [InlineData("+01", "+01", true)]
    [InlineData("+01", "local", true)]
    [InlineData("+01", "utc in Berlin", true)]
    [InlineData("+01", "utc", false)]
    [InlineData("+01", "-05", false)]
    [InlineData("utc", "utc", true)]
    [InlineData("utc", "local in Berlin", true)]
    [InlineData("utc", "local", false)]
    [InlineData("utc", "+01", false)]
    public void A_saved_model_gives_the_same_forecasts_on_another_clock_or_refuses(string trained, string given, bool isAccepted)
    {
        new Profile().Fit(Read(trained), horizon: 6).Save(_scratch["model.ttft"]);
        TrainedModel model = ModelFile.Load(_scratch["model.ttft"]);

        if (isAccepted)
        {
            Assert.Equal(model.Forecast(Read(trained)).Quantiles(), model.Forecast(Read(given)).Quantiles());
        }
        else
        {
            Assert.Contains("--time-zone", Assert.Throws<BadInputException>(() => model.Forecast(Read(given))).Message);
        }
    }

    [Fact]
    public void Training_on_UTC_stamps_warns_and_so_does_an_old_model_that_is_given_them()
    {
        TrainedModel old = ModelFile.Load(Recorded.PathOf("v1/profile.ttft", _ => { }));

        Assert.Contains("ReadOptions.TimeZone", Assert.Single(new Profile().Fit(Read("utc"), 1).Warnings));
        Assert.Empty(new Profile().Fit(Read("utc in Berlin"), 1).Warnings);
        Assert.Contains(old.Forecast(Read("utc")).Diagnostics, found => found.Code == "doubtful-clock");
        Assert.DoesNotContain(old.Forecast(Read("local")).Diagnostics, found => found.Code == "doubtful-clock");
    }

    [Theory]
    [InlineData("local in Berlin")]
    [InlineData("+01")]
    public void A_name_that_two_cities_share_does_not_bring_the_zone_of_one_to_the_other(string trained)
    {
        TrainedModel model = new Profile().Fit(Read(trained), horizon: 6);
        TrafficData elsewhere = Read("local in America/New_York");

        Forecast forecast = model.Forecast(elsewhere);

        Assert.Equal(elsewhere.Times.Format(elsewhere.Steps), forecast.Data.Times.Format(elsewhere.Steps));
        Assert.Equal(["north"], Assert.Single(forecast.Diagnostics, found => found.Code == "doubtful-clock").Sensors);
    }

    [Fact]
    public void An_axis_of_the_kind_UTC_is_treated_as_UTC_stamps_are()
    {
        TrafficData stamped = Read("utc");
        TrafficData built = stamped.WithTimes(
            TimeAxis.Regular(DateTime.SpecifyKind(stamped.Times[0], DateTimeKind.Utc), stamped.Times.Step, stamped.Steps)
        );
        TrainedModel zoned = new Profile().Fit(Read("local in Berlin"), horizon: 6);

        Assert.Equal(zoned.Forecast(stamped).Quantiles(), zoned.Forecast(built).Quantiles());
        Assert.Throws<BadInputException>(() => new Profile().Fit(Read("local"), horizon: 6).Forecast(built));
        Assert.Equal("doubtful-clock", Assert.Single(new Profile().Fit(built, horizon: 6).Diagnostics).Code);

        // Such an axis left no mark in a file of version 2, which may have been trained on one.
        Assert.Equal(built.Times[0], ModelFile.Load(Recorded.PathOf("v2/profile.ttft", _ => { })).Forecast(built).Data.Times[0]);
    }

    [Theory]
    [InlineData("2024-10-26", "+02:00", true)]
    [InlineData("2024-10-19", "+02:00", false)]
    [InlineData("2024-03-09", "-05:00", true)]
    [InlineData("2024-10-26", "+09:00", false)]
    public void A_forecast_past_a_likely_clock_change_asks_for_the_zone(string lastDay, string offset, bool isNamed)
    {
        DateTime start = DateTime.Parse(lastDay, System.Globalization.CultureInfo.InvariantCulture).AddDays(-20);
        Csv.Write(
            _scratch["counts.csv"],
            ["time", "count"],
            Enumerable
                .Range(0, 21 * 24)
                .Select(hour =>
                    new[] { FormattableString.Invariant($"{start.AddHours(hour):s}{offset}"), Csv.Number(10 + (hour % 24)) }
                )
        );
        TrafficData data = TrafficFiles.Read(_scratch["counts.csv"]);

        Forecast forecast = new Profile().Fit(data, horizon: 24).Forecast(data);

        Assert.Equal(isNamed ? ["clock-change-ahead"] : [], forecast.Diagnostics.Select(found => found.Code));
    }

    /// <summary>The same readings of a January in Berlin, stamped one way or another, and perhaps read with a zone.</summary>
    private TrafficData Read(string clock)
    {
        TrafficData data = Commuters.Days(12, "north");
        string[] words = clock.Split(" in ");
        string Stamp(DateTime local) =>
            words[0] switch
            {
                "local" => FormattableString.Invariant($"{local:s}"),
                "utc" => FormattableString.Invariant($"{local.AddHours(-1):s}Z"),
                "+01" => FormattableString.Invariant($"{local:s}+01:00"),
                _ => FormattableString.Invariant($"{local.AddHours(-6):s}-05:00"),
            };
        Csv.Write(
            _scratch["counts.csv"],
            ["time", "north"],
            data.Rows().Select(row => new[] { Stamp(row.Time), Csv.Number(row.Value) })
        );
        string? zone = words is [_, var city] ? city.Replace("Berlin", "Europe/Berlin") : null;
        return TrafficFiles.Read(_scratch["counts.csv"], new ReadOptions { TimeZone = zone });
    }
}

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

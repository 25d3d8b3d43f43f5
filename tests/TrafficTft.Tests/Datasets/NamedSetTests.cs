namespace TrafficTft.Tests;

public class NamedSetTests
{
    [Fact]
    public void Uci36_has_its_published_shape_times_and_links()
    {
        TrafficData data = Datasets.Load("uci-36", Needs.RealData(), null, default);

        Assert.Equal((36, 2101, 86), (data.Sensors.Count, data.Steps, data.Links.Count));
        Assert.Equal(
            [new(2017, 1, 2, 2, 45, 0), new(2017, 1, 19, 6, 0, 0), new DateTime(2017, 2, 1, 0, 15, 0)],
            new[] { data.Times[0], data.Times[1261], data.Times[2100] }
        );
        Assert.Equal(109.0 / 2141, data[0, 0]);
    }

    [Fact]
    public void Download_addresses_and_checksums_are_the_published_ones()
    {
        string[] sources = File.ReadAllLines(Needs.Shared("data", "sources.tsv"));

        Assert.All(Uci36.Files, file =>
            Assert.Contains($"{file.Dataset}/{file.Name}\t{file.Bytes}\t{file.Sha256}\t{file.Address}", sources)
        );
    }

    [Fact]
    public void The_simulated_city_follows_its_seed_and_has_the_shape_of_uci36()
    {
        TrafficData city = Datasets.Load("simulated-city");

        Assert.Equal((36, 2101, true), (city.Sensors.Count, city.Steps, city.IsSimulated));
        Assert.Equal(
            city.Readings[5].Observed(),
            new SimulatedCity { Sensors = 6 }
                .Generate()
                .Readings[5]
                .Observed()
        );
        Assert.NotEqual(
            city.Readings[5].Observed(),
            new SimulatedCity { Seed = 2 }
                .Generate()
                .Readings[5]
                .Observed()
        );
    }

    [Fact]
    public void The_simulated_city_has_two_peaks_unlike_sensors_and_incidents()
    {
        TrafficData city = new SimulatedCity().Generate();
        TrafficData calm = new SimulatedCity { IncidentsPerDay = 0 }.Generate();
        double AtHour(int hour) =>
            Enumerable
                .Range(0, city.Steps)
                .Where(step => city.Times[step].Hour == hour)
                .Average(step => city.Readings.Average(series => series[step]));
        static int Drops(TrafficData data) =>
            data.Readings.Sum(series => Enumerable.Range(1, data.Steps - 1).Count(step => series[step] < 0.6 * series[step - 1]));
        double[] levels = [.. city.Readings.Select(series => series.Observed().Average())];

        Assert.True(Math.Min(AtHour(7), AtHour(17)) > 1.2 * AtHour(11) && AtHour(11) > 3 * AtHour(2));
        Assert.True(levels.Max() > 2 * levels.Min());
        Assert.Equal(0, Drops(calm));
        Assert.InRange(Drops(city), 60, 180);
    }
}

using System.Globalization;
using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

/// <summary>What the routes give, against the tool's commands and against figures worked out here.</summary>
public sealed class RouteTests : IDisposable
{
    private const string Hostile = "x'); DROP TABLE steps; --\"<img src=x>";

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task Forecasts_equal_the_commands_with_every_option_and_follow_corrections_and_events()
    {
        TrafficData data = Commuters.Days(30, "north", "south", Hostile);
        data = data.WithTimes(data.Times.InZone(TimeZones.Find("Europe/Berlin")!));
        data.WriteCsv(_tool.Scratch["all.csv"]);
        _tool.Scratch.Write("groups.csv", "sensor,group\nnorth,ring\nsouth,ring\n");
        _tool.Scratch.Write("places.csv", "sensor,name,latitude,longitude\nnorth,Elm Street,52.5,13.4\n");
        string[] shared = ["--horizon", "24h", "--time-zone", "Europe/Berlin", "--holidays", "DE"];
        using var server = new RunningServer(
            _tool,
            ["--state", "state", "--groups", "groups.csv", "--places", "places.csv", .. shared]
        );
        await server.Get("/forecast", 503);

        // The newest readings come first, with a wrong one that is then corrected.
        await server.Post(RunningServer.Csv(data.Set(0, 700, 700, 1), 600, 118));
        await server.Get("/forecast");
        await server.Post(RunningServer.Csv(data, 0, 600));
        await server.Get("/forecast");
        await server.Post(RunningServer.Csv(data.Only("north"), 700, 1));
        await server.Post(RunningServer.Csv(data, 718));
        async Task AssertSame(string query, params string[] flags) =>
            Assert.Equal(
                _tool.Run(["forecast", "all.csv", "--out", "-", .. shared, .. flags]).Expect(0).Output,
                (await server.Get($"/forecast?format=csv{query}")).Text
            );

        await AssertSame("");
        await AssertSame("&details=true&levels=0.05,0.95&above=90%25", "--details", "--levels", "0.05,0.95", "--above", "90%");
        await AssertSame("&per=day&groups=true", "--per", "day", "--groups", "groups.csv");

        JsonArray rows = await server.Rows(
            $"/forecast?sensor={Uri.EscapeDataString(Hostile)}&from=2024-01-31T07:00&to=2024-01-31T07:00Z"
        );
        Assert.Equal([$"{Hostile} 8", $"{Hostile} 9"], rows.Select(row => $"{row!["sensor"]} {row["step"]}"));
        JsonNode feature = (await server.Get("/sensors?format=geojson&sensor=north")).Json["features"]![0]!;
        Assert.Equal("[13.4,52.5]", feature["geometry"]!["coordinates"]!.ToJsonString());
        Assert.Equal(
            ("fine", data[0, 719]),
            ((string)feature["properties"]!["status"]!, (double)feature["properties"]!["value"]!)
        );
        Assert.Equal(
            RunningServer.Csv(data.Only("south"), 696, 24),
            (await server.Get("/readings?format=csv&sensor=south&from=2024-01-30&to=2024-01-30")).Text
        );

        await server.Post("""{"sensor": "ring", "from": "2024-01-31 08:00", "kind": "closed"}""", "/events");
        await server.Post("", "/events/1/end?to=2024-01-31T10:00");
        (await server.Send("DELETE", "/events/2")).Expect(200);
        (await server.Send("DELETE", "/events/2")).Expect(404);
        await server.Post("""{"sensor": "north", "kind": "closed", "effect": 2}""", "/events", 400);
        await server.Post("""{"sensor": "nowhere", "kind": "closed"}""", "/events", 400);
        await server.Post("""{"sensor": "north", "kind": "closed", "until": "2024-02-01"}""", "/events", 400);
        _tool.Scratch.Write("events.csv", "sensor,from,to,kind\nnorth,2024-01-31 08:00,2024-01-31 10:00,closed\n");
        await AssertSame("", "--events", "events.csv");

        JsonNode api = (await server.Get("/openapi.json")).Json;
        Assert.Equal(
            rows[0]!.AsObject().Select(column => column.Key),
            api["components"]!["schemas"]!["ForecastRow"]!["properties"]!.AsObject().Select(column => column.Key)
        );
        Assert.DoesNotContain("DROP", (await server.Get("/metrics")).Text);
    }

    [Fact]
    public async Task The_score_is_that_of_the_forecasts_that_went_out_and_the_metrics_pass_promtool()
    {
        const int History = 21 * 24;
        TrafficData data = Commuters.Days(22);
        List<(double Error, double Baseline, bool IsCovered)> issued = [];
        using var server = new RunningServer(_tool, ["--state", "state"]);
        await server.Post(RunningServer.Csv(data, 0, History));
        for (int step = History; step < data.Steps; step++)
        {
            foreach (JsonNode? row in await server.Rows($"/forecast?details=true&to={data.Times.Format(step)}"))
            {
                double actual = data[data.IndexOf((string)row!["sensor"]!), step];
                bool isCovered = actual >= (double)row["q0.1"]! && actual <= (double)row["q0.9"]!;
                issued.Add((Math.Abs(actual - (double)row["forecast"]!), Math.Abs(actual - (double)row["usual"]!), isCovered));
            }

            await server.Post(RunningServer.Csv(data, step, 1));
        }

        // The last step's readings may still be coming.
        issued = issued[..^3];
        JsonNode score = (await server.Rows("/scores"))[0]!;
        Assert.Equal((1, issued.Count), ((int)score["step"]!, (int)score["count"]!));
        Assert.Equal(issued.Average(one => one.Error), (double)score["mae"]!, 1e-3);
        Assert.Equal(issued.Average(one => one.Baseline), (double)score["baseline_mae"]!, 1e-3);
        Assert.Equal(issued.Average(one => one.IsCovered ? 1.0 : 0), (double)score["coverage"]!, 1e-6);

        string metrics = _tool.Scratch.Write("metrics.txt", (await server.Get("/metrics")).Text);
        Assert.Contains($"traffic_tft_readings_total{{fate=\"taken\"}} {3 * data.Steps}", File.ReadAllText(metrics));
        Command.Run("sh", ["-c", "\"$0\" check metrics < \"$1\"", Needs.Program("promtool"), metrics]).Expect(0);
    }

    [Fact]
    public async Task A_reading_from_ahead_waits_and_a_feed_that_stops_is_one_alert_until_it_goes_on()
    {
        TrafficData data = DurabilityTests.WithIncidents(days: 15);
        const int History = 14 * 24;
        using var server = new RunningServer(_tool, ["--state", "state", "--stale-after", "3s"]);
        string future = DateTime.UtcNow.AddDays(2).ToString("yyyy-MM-dd'T'HH:00", CultureInfo.InvariantCulture);

        JsonNode receipt = await server.Post($"{RunningServer.Csv(data, 0, History)}a,2024-02-20T08:00:00,5\na,{future},5\n");
        Assert.Equal((1, 1), ((int)receipt["held"]!, (int)receipt["refused"]!));
        Assert.Equal("2024-01-14T23:00:00", (string)(await server.Rows("/forecast"))[0]!["origin"]!);

        await RunningServer.Until(async () => (await server.Rows("/alerts?open=true")).Count > 0);
        Assert.Equal("stale", (string)(await server.Get("/health", 503)).Json["status"]!);
        Assert.Equal("ends-early", (string)(await server.Rows("/warnings"))[0]!["code"]!);
        Assert.NotNull((await server.Post("""{"alert": 1}""", "/events/acknowledge"))["acknowledged"]);
        await server.Post("""{"alert": 99}""", "/events/acknowledge", 404);

        await server.Post(RunningServer.Csv(data, History + 10, 1));
        JsonNode alert = Assert.Single(await server.Rows("/alerts?to=2024-01-15T10:00"))!;
        Assert.Equal(
            " silent 2024-01-15T00:00:00 2024-01-15T10:00:00",
            $"{alert["sensor"]} {alert["kind"]} {alert["start"]} {alert["ended"]}"
        );
    }

    [Fact]
    public async Task Watched_files_are_taken_as_they_grow_never_by_half_a_line_and_apart_from_a_bad_one()
    {
        TrafficData data = Commuters.Days(3);
        _tool.Scratch.Write("in/a-bad.xlsx", "PK\u0003\u0004 half a workbook");
        _tool.Scratch.Write("in/readings.csv.part", "sensor,time,value\nghost,2024-01-01T00:00,1\n");
        _tool.Scratch.Write("in/2024/east 2024-01-03.csv", "time,count\n2024-01-03 22:00,7\n2024-01-03 23:00,8\n");
        string growing = _tool.Scratch.Write("in/feed.csv", $"{RunningServer.Csv(data)}north,2024-01-04T00:00:00,12");
        string[] arguments = ["--state", "state", "--watch", "in"];
        using (var server = new RunningServer(_tool, arguments))
        {
            await RunningServer.Until(async () => (await server.Rows("/readings")).Count >= (3 * data.Steps) + 2);
            Assert.Empty(await server.Rows("/readings?from=2024-01-04"));
            Assert.Equal(
                ["east", "north", "south", "west"],
                (await server.Rows("/sensors")).Select(row => (string)row!["sensor"]!).Order()
            );
            Assert.Contains("a-bad.xlsx", (string)Assert.Single((await server.Health())["problems"]!.AsArray())!);

            await File.AppendAllTextAsync(growing, "3\n");
            await RunningServer.Until(async () => (await server.Rows("/readings?from=2024-01-04")).Count > 0);
            Assert.Equal(123, (int)(await server.Rows("/readings?from=2024-01-04"))[0]!["value"]!);
            await server.Post("""{"sensor": "north", "time": "2024-01-04T00:00", "value": 99}""");
        }

        // A file that has been taken is not read again, and so does not undo the correction.
        using var again = new RunningServer(_tool, arguments);
        _tool.Scratch.Write("in/later.json", """[{"sensor": "south", "time": "2024-01-04T00:00", "value": 50}]""");
        await RunningServer.Until(async () => (await again.Rows("/readings?from=2024-01-04")).Count > 1);
        Assert.Equal([99, 50], (await again.Rows("/readings?from=2024-01-04")).Select(row => (int)row!["value"]!));
    }

    [Fact]
    public async Task Single_rows_start_a_feed_and_the_hour_that_autumn_repeats_keeps_both_its_readings()
    {
        using var server = new RunningServer(_tool, ["--state", "state", "--time-zone", "Europe/Berlin"]);
        (string Time, int Value)[] rows =
        [
            ("26T23", 1),
            ("27T00", 2),
            ("27T01", 3),
            ("27T02", 4),
            ("27T02", 4),
            ("27T02", 5),
            ("27T03", 6),
        ];
        foreach ((string time, int value) in rows)
        {
            await server.Post($$"""{"sensor": 17, "time": "2024-10-{{time}}:00", "value": {{value}}}""");
        }

        Assert.Equal(
            ["02:00:00+02:00 4", "02:00:00+01:00 5", "03:00:00+01:00 6"],
            (await server.Rows("/readings?sensor=17&from=2024-10-27T02:00")).Select(row => $"{row!["time"]} {row["value"]}"[11..])
        );
        Assert.Contains("one whole day", (await server.Get("/forecast", 503)).Text);
    }
}

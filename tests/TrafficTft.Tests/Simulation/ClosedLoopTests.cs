using System.Diagnostics;
using System.Xml.Linq;
using TrafficTft.Simulation;

namespace TrafficTft.Tests;

public sealed class ClosedLoopTests : IDisposable
{
    private static readonly DateTime Morning = Commuters.Start.AddDays(21).AddHours(6);
    private static readonly Corridor Road = Corridor.From(Commuters.Days(22));
    private static readonly Scenario TwoHours = Road.Over(Morning, TimeSpan.FromHours(2));
    private static readonly TrainedModel Usual = new Profile().Fit(TwoHours.History, horizon: 1);
    private static readonly Webster ByForecast = new(
        (session, sensor) => session.Forecast(new() { Sensors = [sensor] }).Points.First().Value
    );

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_client_reads_the_counts_and_delays_of_SUMOs_own_files_and_a_seed_repeats()
    {
        Needs.Time();
        Needs.Program("sumo");

        LoopResult result = RunHere(TwoHours, ByForecast);

        TrafficData counted = result.Session.Data;
        IEnumerable<string> ours =
            from sensor in counted.Sensors.Index()
            from hour in Enumerable.Range(0, 2)
            select $"{sensor.Item} {hour} {counted[sensor.Index, TwoHours.History.Steps + hour]}";
        IEnumerable<string> sumos =
            from interval in XElement.Load(_scratch["loops.xml"]).Elements("interval")
            group (int)interval.Attribute("nVehEntered")! by (
                Sensor: ((string)interval.Attribute("id")!)[..^2],
                Hour: (double)interval.Attribute("begin")! / 3600
            ) into lanes
            where lanes.Key.Hour < 2
            select $"{lanes.Key.Sensor} {lanes.Key.Hour} {lanes.Sum()}";
        XElement trips = XElement.Load(_scratch["statistics.xml"]).Element("vehicleTripStatistics")!;
        double demand = CorridorPlan.Streams.Sum(stream =>
            Road.Demand.Readings[Road.Demand.IndexOf(stream.Approaches[0])].Over(new(TwoHours.History.Steps, 2)).Sum()
        );
        Assert.Equal(sumos.Order(), ours.Order());
        Assert.Equal((double)trips.Attribute("timeLoss")! + (double)trips.Attribute("departDelay")!, result.DelaySeconds, 0.02);
        Assert.Equal(demand, result.Vehicles);
        Assert.Equal(result with { Session = null! }, ClosedLoop.Run(TwoHours, Usual, ByForecast) with { Session = null! });
        Assert.NotEqual(result.DelaySeconds, ClosedLoop.Run(TwoHours, Usual, ByForecast, seed: 2).DelaySeconds);
    }

    [Fact]
    public void Own_files_run_with_exactly_the_greens_that_the_controller_gives_and_a_starved_road_counts_less()
    {
        Needs.Time();
        Needs.Program("sumo");
        TwoHours.Prepare(_scratch.Folder, 1);
        _scratch.Write(
            "record.xml",
            """<additional><timedEvent type="SaveTLSSwitchTimes" source="J2" dest="greens.xml"/></additional>"""
        );
        string configuration = _scratch.Write(
            "own.sumocfg",
            """<configuration><net-file value="network.xml"/><route-files value="routes.xml"/><additional-files value="additions.xml,record.xml"/><end value="60"/></configuration>"""
        );
        const string Table =
            "detector,junction,phase,sensor\nJ2_west_0,J2,0,J2_west\nJ2_west_1,J2,0,J2_west\nJ2_north_0,J2,3,J2_north\n";
        Scenario Own(string table) =>
            Scenario.FromFiles(configuration, _scratch.Write("detectors.csv", table), TwoHours.History, steps: 2);

        LoopResult result = ClosedLoop.Run(Own(Table), Usual, new Fixed(() => [50, 7]));

        IEnumerable<string> greens = XElement
            .Load(_scratch["greens.xml"])
            .Elements()
            .Select(green => $"{green.Attribute("fromLane")!.Value[..^2]} {(double)green.Attribute("duration")!}");
        Assert.Equal(["J2_east 50", "J2_north 7", "J2_south 7", "J2_west 50"], greens.Distinct().Order());
        int peak = TwoHours.History.Steps + 1;
        Assert.InRange(
            result.Session.Data[result.Session.Data.IndexOf("J2_north"), peak]
                / Road.Demand[Road.Demand.IndexOf("J2_north"), peak],
            0.2,
            0.7
        );
        Assert.Contains(
            "'nowhere'",
            Assert.Throws<BadInputException>(() => ClosedLoop.Run(Own($"{Table}nowhere,J2,3,J2_north"), Usual, null)).Message
        );
        File.Delete(_scratch["network.xml"]);
        Assert.Contains("network.xml", Assert.Throws<BadInputException>(() => ClosedLoop.Run(Own(Table), Usual, null)).Message);
    }

    [Fact]
    public void A_stop_a_faulty_controller_or_a_crash_of_SUMO_leaves_no_process_behind()
    {
        Needs.Program("sumo");
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux's list of processes.");
        Process[] Ours() =>
            Array.FindAll(Process.GetProcessesByName("sumo"), sumo =>
                new DirectoryInfo($"/proc/{sumo.Id}/cwd").LinkTarget == _scratch.Folder
            );
        Fixed Doing(Action act) =>
            new(() =>
            {
                act();
                return [30, 20];
            });
        using var stop = new CancellationTokenSource();

        Assert.ThrowsAny<OperationCanceledException>(() =>
            RunHere(
                TwoHours,
                Doing(() =>
                {
                    Assert.Single(Ours());
                    stop.Cancel();
                }),
                stop.Token
            )
        );
        Assert.Contains(
            "2 phases of J1",
            Assert.Throws<BadInputException>(() => RunHere(TwoHours, new Fixed(() => [30, double.NaN]))).Message
        );
        Assert.Empty(Ours());
        Assert.Contains(
            "SUMO ended",
            Assert.Throws<IOException>(() => RunHere(TwoHours, Doing(() => Array.ForEach(Ours(), sumo => sumo.Kill())))).Message
        );
    }

    [Fact]
    public void Websters_timing_is_as_worked_by_hand()
    {
        // Loads of 1440 / 3600 = 0.4 and 540 / 1800 = 0.3 give a cycle of (1.5 × 8 + 5) / 0.3 seconds, less 8 that are lost.
        var rule = new Webster(
            (_, sensor) =>
                sensor switch
                {
                    "J1_west" => 1440,
                    "J1_north" => 540,
                    _ => 100,
                }
        );

        IReadOnlyList<double> greens = rule.Greens(TwoHours.Junctions[0], new(Usual, TwoHours.History));

        Assert.Equal([27.81, 20.86], greens.Select(seconds => Math.Round(seconds, 2)));
    }

    [Fact]
    public void Without_SUMO_the_doctor_says_what_to_install()
    {
        using var tool = new Tool();
        string dotnet = Needs.Program("dotnet");
        tool.Variables["PATH"] = tool.Scratch.Folder;
        tool.Variables["SUMO_HOME"] = null;

        Assert.Matches(
            "sumo +absent .*apt install sumo",
            Command.Run(dotnet, [Tool.Assembly, "doctor"], tool.Variables, tool.Scratch.Folder).Output
        );
    }

    [Fact]
    public void SUMOs_route_sampler_makes_the_forecast_vehicles_from_the_demand_file()
    {
        Needs.Time();
        const string Sampler = "/usr/share/sumo/tools/routeSampler.py";
        Assert.SkipUnless(File.Exists(Sampler), "Needs Debian's sumo-tools.");
        using var tool = new Tool();
        TwoHours.Prepare(tool.Scratch.Folder, 1);
        TwoHours.History.Only(CorridorPlan.Streams.Select(stream => stream.Approaches[0])).WriteCsv(tool.Scratch["counts.csv"]);
        string[] forecast = ["forecast", "counts.csv", "--horizon", "3", "--out"];
        tool.Run([.. forecast, "demand.xml"]).Expect(0);
        tool.Run([.. forecast, "demand.csv"]).Expect(0);

        Command
            .Run(
                Needs.Python("numpy"),
                [Sampler, "-r", "routes.xml", "-d", "demand.xml", "-o", "sampled.xml"],
                folder: tool.Scratch.Folder
            )
            .Expect(0);

        double[] departures =
        [
            .. XElement
                .Load(tool.Scratch["sampled.xml"])
                .Elements("vehicle")
                .Select(vehicle => (double)vehicle.Attribute("depart")!),
        ];
        foreach (
            IGrouping<int, double> step in File.ReadLines(tool.Scratch["demand.csv"])
                .Skip(1)
                .Select(line => line.Split(','))
                .GroupBy(cells => (int)NumberReader.Peek(cells[3]), cells => NumberReader.Peek(cells[4]))
        )
        {
            Assert.Equal(step.Sum(), departures.Count(second => (int)(second / 3600) == step.Key - 1), tolerance: 8);
        }

        Assert.Contains("not known to be counts", tool.Run([.. forecast, "speeds.xml", "--quantity", "speed"]).Expect(2).Error);
    }

    private LoopResult RunHere(Scenario scenario, ISignalController controller, CancellationToken cancellation = default) =>
        ClosedLoop.RunIn(_scratch.Folder, scenario, new(Usual, scenario.History), controller, seed: 1, cancellation);

    private sealed class Fixed(Func<double[]> greens) : ISignalController
    {
        public IReadOnlyList<double> Greens(Junction junction, LiveSession session) => greens();
    }
}

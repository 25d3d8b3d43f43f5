using System.Xml;

namespace TrafficTft.Simulation;

/// <summary>How the traffic fared in one simulation.</summary>
/// <param name="Vehicles">All that set out, or wanted to.</param>
/// <param name="DelaySeconds">For the mean vehicle, against a free road. The wait to enter the network counts too.</param>
/// <param name="Stops">For the mean vehicle.</param>
/// <param name="Queue">The mean number of vehicles that stand, or wait to enter.</param>
/// <param name="Session">It has what the detectors counted, and gives the alerts that they would have raised.</param>
public sealed record LoopResult(int Vehicles, double DelaySeconds, double Stops, double Queue, LiveSession Session);

/// <summary>SUMO's detectors feed a live session, a controller sets the signals from it, and the signals change what is counted next.</summary>
public static class ClosedLoop
{
    /// <summary>Null if SUMO is installed, and otherwise what to do.</summary>
    public static string? WhyUnavailable => SumoPrograms.WhyUnavailable;

    /// <summary>Starts SUMO, runs the scenario until its last vehicles have left, and stops SUMO again.</summary>
    /// <param name="scenario">The roads and their demand.</param>
    /// <param name="model">Gives the session's forecasts and alerts.</param>
    /// <param name="controller">Null leaves the signals to their own programmes.</param>
    /// <param name="seed">The same seed gives the same vehicles and the same result.</param>
    /// <param name="cancellation">Checked at each simulated second.</param>
    /// <exception cref="BadInputException">SUMO is absent or refuses the scenario, or the controller gives greens that cannot be used.</exception>
    public static LoopResult Run(
        Scenario scenario,
        TrainedModel model,
        ISignalController? controller,
        int seed = 1,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(model);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-sumo-");
        try
        {
            return RunIn(folder.FullName, scenario, new(model, scenario.History), controller, seed, cancellation);
        }
        finally
        {
            LockedFiles.Discard(folder);
        }
    }

    /// <summary>Leaves SUMO's own output in the folder.</summary>
    internal static LoopResult RunIn(
        string folder,
        Scenario scenario,
        LiveSession session,
        ISignalController? controller,
        int seed,
        CancellationToken cancellation
    )
    {
        // A jam must not be cleared by moving its vehicles away, or be left out because they never arrived.
        string[] arguments =
        [
            .. scenario.Prepare(folder, seed),
            .. new[] { "--seed", Csv.Number(seed), "--time-to-teleport", "-1", "--statistic-output", "statistics.xml" },
            .. new[]
            {
                "--tripinfo-output",
                "trips.xml",
                "--tripinfo-output.write-unfinished",
                "--tripinfo-output.write-undeparted",
            },
        ];
        using (var sumo = new SumoProcess(folder, arguments, cancellation))
        {
            try
            {
                new LoopRun(sumo.Client, scenario, session, controller, cancellation).Run();
                sumo.Finish();
            }
            catch (IOException error)
                when (error is EndOfStreamException || error.InnerException is System.Net.Sockets.SocketException)
            {
                throw sumo.Failure(error);
            }
        }

        return ResultOf(Path.Combine(folder, "trips.xml"), scenario.Steps * scenario.History.Times.Step, session);
    }

    private static LoopResult ResultOf(string trips, TimeSpan length, LiveSession session)
    {
        int vehicles = 0;
        double delay = 0;
        double stops = 0;
        double standing = 0;
        using var reader = XmlReader.Create(trips);
        double Attribute(string name) => XmlConvert.ToDouble(reader.GetAttribute(name)!);
        while (reader.ReadToFollowing("tripinfo"))
        {
            if (reader.GetAttribute("id") != CorridorFiles.Obstacle)
            {
                vehicles++;
                delay += Attribute("timeLoss") + Attribute("departDelay");
                stops += Attribute("waitingCount");
                standing += Attribute("waitingTime") + Attribute("departDelay");
            }
        }

        return new(vehicles, delay / vehicles, stops / vehicles, standing / length.TotalSeconds, session);
    }
}

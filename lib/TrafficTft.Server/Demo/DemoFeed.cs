namespace TrafficTft.Server;

/// <summary>Plays <see cref="DemoCity"/> into a server, as tables such as any feed would send.</summary>
internal sealed class DemoFeed(Service service)
{
    private static readonly TimeSpan Pace = TimeSpan.FromSeconds(1.5);

    public static ServerOptions OptionsFor(ServerOptions given) =>
        given with
        {
            IsDemo = true,
            Places = DemoCity.Places,
            StaleAfter = TimeSpan.FromMinutes(1),
        };

    public void Run(CancellationToken stopping)
    {
        Send(new(0, DemoCity.HistorySteps));
        for (int played = 0; !stopping.WaitHandle.WaitOne(Pace); played++)
        {
            if (Math.DivRem(played, DemoCity.CycleSteps) is (var cycle, 0))
            {
                service.ChangeEvents(sql => sql.Put(DemoCity.ClosureOf(cycle)));
            }

            Send(new(DemoCity.HistorySteps + played, 1));
        }
    }

    private void Send(StepRange steps)
    {
        var data = new TrafficData(
            TimeAxis.Regular(DemoCity.TimeOf(steps.First), DemoCity.Step, steps.Count),
            [.. DemoCity.Places.Select(place => place.Sensor)],
            [.. DemoCity.Places.Select((_, sensor) => steps.Map(step => DemoCity.Reading(sensor, step)))]
        );
        using var spool = new Spool(service.Database);
        using (FileStream file = spool.Create())
        {
            data.ToOutput().Write(file, OutputFormat.Csv);
        }

        service.Intake.Take(new(spool.Path, "The demo")).Change?.Acknowledge();
    }
}

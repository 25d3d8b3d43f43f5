using System.Globalization;

namespace TrafficTft;

/// <summary>
/// Simulated weekday traffic in quarter-hours on a 0-1 scale, by default of the same shape as <c>uci-36</c>. Each sensor has its
/// own level and its own morning and evening peaks. Days differ, incidents cut the flow for a while, and noise is autocorrelated.
/// </summary>
public sealed record SimulatedCity
{
    internal const string Name = "simulated-city";
    private const int StepsPerDay = 96;

    /// <summary>The same seed gives the same readings.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The number of sensors. A sensor's readings do not depend on how many others there are.</summary>
    public int Sensors { get; init; } = 36;

    /// <summary>The number of quarter-hours.</summary>
    public int Steps { get; init; } = Uci36.Steps;

    /// <summary>The mean number of incidents for each sensor and day.</summary>
    public double IncidentsPerDay { get; init; } = 0.15;

    /// <summary>Runs the simulation.</summary>
    public TrafficData Generate()
    {
        BadInputException.ThrowUnless(Sensors > 0, "A simulated city needs at least one sensor.");
        var times = TimeAxis.Regular(new DateTime(2017, 1, 2, 2, 45, 0), TimeSpan.FromMinutes(15), Steps, Uci36.Weekdays);
        var random = new SeededRandom(Seed);
        double[] demand = [.. Enumerable.Range(0, (Steps / StepsPerDay) + 2).Select(_ => 1 + (0.05 * random.Normal()))];
        int[] sensors = [.. Enumerable.Range(0, Sensors)];
        int[] lanes = [.. sensors.Select(sensor => 1 + random.Fork(-1 - sensor).Next(5))];
        string[] names = [.. sensors.Select(Label)];
        return new TrafficData(
            times,
            names,
            [.. sensors.Select(sensor => Simulate(times, demand, lanes[sensor], inbound: sensor % 2 == 0, random.Fork(sensor)))]
        )
        {
            Name = Name,
            Unit = Uci36.Unit,
            IsSimulated = true,
            Covariates =
            [
                Covariate.Static("lanes", [.. lanes.Select(count => (double)count)]),
                Covariate.Static("direction", [.. sensors.Select(sensor => Label(1 + (sensor % 4)))]),
                Covariate.Static("road", [.. sensors.Select(sensor => Label(1 + (sensor / 9 % 4)))]),
            ],
            Links =
            [
                .. names
                    .Zip(names.Skip(1))
                    .SelectMany(pair => new SensorLink[] { new(pair.First, pair.Second), new(pair.Second, pair.First) }),
            ],
            Notes = [$"Simulated with seed {Label(Seed)}. No reading was measured on a road."],
        };
    }

    private static string Label(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static double Bump(double hour, double centre, double width) =>
        Math.Exp(-0.5 * Math.Pow(Math.IEEERemainder(hour - centre, 24) / width, 2));

    private Series Simulate(TimeAxis times, double[] demand, int lanes, bool inbound, SeededRandom random)
    {
        double capacity = (0.2 + (0.12 * lanes)) * random.Between(0.8, 1.05);
        (double morning, double evening) = (random.Between(7, 8.5), random.Between(16.5, 18));
        (double noise, double blocked) = (0, 0);
        return Series.Of(Steps, step =>
        {
            double hour = times[step].TimeOfDay.TotalHours;
            double shape =
                0.06
                + (0.42 * Bump(hour, 13.5, 4.5))
                + ((inbound ? 0.7 : 0.45) * Bump(hour, morning, 1.2))
                + ((inbound ? 0.3 : 0.55) * Bump(hour, evening, 1.5));
            noise = (0.7 * noise) + (0.04 * random.Normal());
            // An incident blocks part of the road, and clears over about two hours.
            blocked = random.NextDouble() < IncidentsPerDay / StepsPerDay ? random.Between(0.4, 0.8) : 0.75 * blocked;
            double flow = capacity * shape * demand[(step + Uci36.FlagDelay) / StepsPerDay] * (1 - blocked) * Math.Exp(noise);
            return Math.Clamp(flow, 0.001, 1);
        });
    }
}

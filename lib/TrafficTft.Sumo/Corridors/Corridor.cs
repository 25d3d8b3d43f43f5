namespace TrafficTft.Simulation;

/// <summary>
/// A main road of two lanes each way, through three signalled junctions that lie 300 m apart. A side street of one lane each way
/// crosses it at each. All traffic goes straight on. Each of the twelve approaches is a sensor, such as J2_north for the traffic that
/// reaches the second junction from the north, and has its loops 150 m before the stop line.
/// </summary>
/// <param name="Demand">
/// The vehicles that want to pass each sensor in each step. Those that enter at J1_west, J3_east and the side streets are simulated.
/// </param>
public sealed record Corridor(TrafficData Demand)
{
    /// <summary>The usual peaks, in vehicles an hour. Together they load a junction to about three quarters.</summary>
    private const double MainPeak = 1500;

    private const double SidePeak = 550;

    /// <summary>
    /// Lets SUMO's own actuated control run the signals, where no controller does. A green then goes on while vehicles follow each
    /// other within the gap. By default the signals keep a fixed plan.
    /// </summary>
    public (double GapSeconds, double LongestGreen)? Actuation { get; init; }

    /// <summary>When a vehicle stands in one lane of J2_west, just before the stop line.</summary>
    public (DateTime From, DateTime To)? Blockage { get; init; }

    /// <summary>Makes the demand from real counts. The first eight sensors feed the eight entries, each scaled to that road's peak.</summary>
    /// <param name="counts">With fewer sensors, some serve twice. Their gaps and faults are filled first.</param>
    /// <exception cref="BadInputException">They are not counts or flows, at steps of an hour or less.</exception>
    public static Corridor From(TrafficData counts)
    {
        ArgumentNullException.ThrowIfNull(counts);
        TimeAxis times = counts.Times;
        BadInputException.ThrowUnless(
            counts.Quantity is Quantity.Count or Quantity.HourlyFlow && times.Step <= TimeSpan.FromHours(1),
            "A corridor's demand comes from counts or flows, at steps of an hour or less."
        );
        TrafficData sound = counts.Only(counts.Sensors.Take(CorridorPlan.Streams.Length)).Clean().Data;
        Series Scaled(TrafficStream stream, int place)
        {
            Series readings = sound.Readings[place % sound.Sensors.Count];
            double BusiestHourOf(double[] day) => day.Chunk(times.StepsIn(TimeSpan.FromHours(1))).Max(hour => hour.Sum());
            double factor =
                (stream.IsMain ? MainPeak : SidePeak)
                / Statistics.Median(readings.ToArray().Chunk(times.StepsPerDay).Select(BusiestHourOf));
            BadInputException.ThrowUnless(
                double.IsFinite(factor),
                $"'{sound.Sensors[place % sound.Sensors.Count]}' has no traffic on most days. Leave it out."
            );
            return Series.Of(counts.Steps, step => Math.Round(factor * readings[step]));
        }

        (string Sensor, Series Readings)[] sensors =
        [
            .. from stream in CorridorPlan.Streams.Index()
            let readings = Scaled(stream.Item, stream.Index)
            from approach in stream.Item.Approaches
            select (approach, readings),
        ];
        TrafficData demand = counts.Remade(
            times,
            [.. sensors.Select(one => one.Sensor)],
            [.. sensors.Select(one => one.Readings)]
        );
        return new(
            demand with
            {
                Name = $"a corridor with the demand of {counts.Name}",
                Quantity = Quantity.Count,
                Events = [],
                Diagnostics = [],
            }
        );
    }

    /// <summary>The scenario of some hours. Its history is the demand before them, as if no queue had ever hidden any.</summary>
    /// <exception cref="BadInputException">The demand does not have all of those steps, and some before them.</exception>
    public Scenario Over(DateTime from, TimeSpan length)
    {
        var steps = new StepRange(Demand.Times.StepAt(from), Demand.Times.StepsOf(length));
        BadInputException.ThrowUnless(
            steps.First > 0
                && Demand.Times[steps.First] == from
                && CorridorPlan.Streams.All(stream =>
                    Demand.Readings[Demand.IndexOf(stream.Approaches[0])].Over(steps).All(count => count >= 0)
                ),
            $"The demand runs from {Demand.Times.Format(0)} to {Demand.Times.Format(Demand.Steps - 1)}, and must have every step that is simulated and some before. Choose other hours."
        );
        return new(Demand.Take(steps.First), steps.Count, CorridorPlan.Junctions, (folder, seed) =>
            new CorridorFiles(this, steps, folder).Write(seed)
        );
    }
}

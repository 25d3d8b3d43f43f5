namespace TrafficTft.Simulation;

/// <summary>A road network in SUMO with its demand, and what its detectors counted before the simulation begins.</summary>
public sealed class Scenario
{
    internal Scenario(TrafficData history, int steps, IReadOnlyList<Junction> junctions, Func<string, int, string[]> prepare)
    {
        BadInputException.ThrowUnless(steps >= 1, "A scenario needs at least 1 step.");
        BadInputException.ThrowUnless(
            history.Quantity == Quantity.Count,
            "SUMO's detectors count vehicles, so the history must hold counts. Set its Quantity to Count if it does."
        );
        History = history.Only(
            junctions
                .SelectMany(junction => junction.Phases)
                .SelectMany(phase => phase.Approaches)
                .Select(approach => approach.Sensor)
        );
        Steps = steps;
        Junctions = junctions;
        Prepare = prepare;
    }

    /// <summary>The simulation begins with the step after its last.</summary>
    public TrafficData History { get; }

    /// <summary>How many of its steps are simulated.</summary>
    public int Steps { get; }

    /// <summary>Those that a controller sets.</summary>
    public IReadOnlyList<Junction> Junctions { get; }

    /// <summary>Takes a scratch folder and a seed, and gives SUMO's arguments.</summary>
    internal Func<string, int, string[]> Prepare { get; }

    /// <summary>Your own network, with its routes, induction loops and fixed-time signals.</summary>
    /// <param name="configuration">A .sumocfg file. Its begin stands for the step after the history, and its end is not used.</param>
    /// <param name="detectors">
    /// A table with the columns detector, junction and phase: each loop, and the index of a green phase that serves it. An optional
    /// column sensor names the approach whose lanes are added up; by default each loop is a sensor.
    /// </param>
    /// <param name="history">Earlier counts of those sensors. Their step is how often the signals are set.</param>
    /// <param name="steps">How many to simulate.</param>
    /// <exception cref="BadInputException">A file is absent or faulty, or the history lacks a sensor.</exception>
    public static Scenario FromFiles(string configuration, string detectors, TrafficData history, int steps)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        ArgumentNullException.ThrowIfNull(detectors);
        ArgumentNullException.ThrowIfNull(history);
        BadInputException.ThrowUnless(File.Exists(configuration), $"There is no file '{configuration}'. Check the path.");
        string path = Path.GetFullPath(configuration);
        return new(history, steps, JunctionsIn(detectors), (_, _) => ["--configuration-file", path, "--end", "-1"]);
    }

    private static Junction[] JunctionsIn(string path)
    {
        var table = SideTable.Read(path, cells => SideTable.Find(cells, "detector") >= 0);
        int Column(string heading) => SideTable.Find(table.Header ?? [], heading);
        BadInputException.ThrowUnless(
            Column("junction") >= 0 && Column("phase") >= 0 && table.Rows.Count > 0,
            $"{path} needs a header with detector, junction and phase, and a row for each loop. Correct it."
        );
        int PhaseOf(SideTable.Row row) =>
            int.TryParse(row[Column("phase")], out int index) && index >= 0
                ? index
                : throw row.Error("a phase is its index in the signal's programme, from 0. Correct it.");
        string SensorOf(SideTable.Row row) => row[Column("sensor")] is [_, ..] sensor ? sensor : row[Column("detector")];
        Approach[] ApproachesOf(IEnumerable<SideTable.Row> rows) =>
            [
                .. rows.GroupBy(SensorOf, row => row[Column("detector")])
                    .Select(loops => new Approach(loops.Key, [.. loops.Distinct()])),
            ];

        return
        [
            .. from rows in table.Rows.GroupBy(row => row[Column("junction")])
            select new Junction(
                rows.Key,
                [.. rows.GroupBy(PhaseOf).OrderBy(phase => phase.Key).Select(phase => new Phase(phase.Key, ApproachesOf(phase)))]
            ),
        ];
    }
}

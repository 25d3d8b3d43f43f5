using System.Diagnostics;
using static System.FormattableString;

namespace TrafficTft.Simulation;

/// <summary>Writes some steps of a corridor as SUMO's input.</summary>
internal sealed class CorridorFiles(Corridor corridor, StepRange steps, string folder)
{
    /// <summary>The vehicle that blocks a lane. It is no part of the results.</summary>
    public const string Obstacle = "obstacle";

    /// <summary>50 km/h.</summary>
    private const double Speed = 13.89;

    private const int LoopMetres = 150;

    private TimeAxis Times => corridor.Demand.Times;

    /// <returns>SUMO's arguments.</returns>
    public string[] Write(int seed)
    {
        BuildNetwork();
        WriteXml("additions.xml", "additional", [.. Loops(), .. CorridorPlan.Junctions.Select(Programme)]);
        IEnumerable<string> routes = CorridorPlan.Streams.Select(stream =>
            $"""<route id="{stream.Edges[0]}" edges="{string.Join(' ', stream.Edges)}"/>"""
        );
        WriteXml(
            "routes.xml",
            "routes",
            [
                .. routes,
                .. Vehicles(new(seed)).Concat(Obstacles()).OrderBy(vehicle => vehicle.Second).Select(vehicle => vehicle.Xml),
            ]
        );
        return ["--net-file", "network.xml", "--route-files", "routes.xml", "--additional-files", "additions.xml"];
    }

    private void WriteXml(string name, string root, IEnumerable<string> elements) =>
        File.WriteAllLines(Path.Combine(folder, name), [$"<{root}>", .. elements, $"</{root}>"]);

    private void BuildNetwork()
    {
        bool IsSignal(string node) => CorridorPlan.Junctions.Any(junction => junction.Name == node);
        WriteXml(
            "nodes.xml",
            "nodes",
            CorridorPlan.Nodes.Select(node =>
                Invariant(
                    $"""<node id="{node.Id}" x="{node.X}" y="{node.Y}" type="{(IsSignal(node.Id) ? "traffic_light" : "priority")}"/>"""
                )
            )
        );
        WriteXml(
            "edges.xml",
            "edges",
            from stream in CorridorPlan.Streams
            from edge in stream.Edges.Index()
            select Invariant(
                $"""<edge id="{edge.Item}" from="{stream.Nodes[edge.Index]}" to="{stream.Nodes[edge.Index + 1]}" numLanes="{stream.Lanes}" speed="{Speed}"/>"""
            )
        );
        WriteXml(
            "links.xml",
            "connections",
            from stream in CorridorPlan.Streams
            from link in stream.Edges.Zip(stream.Edges.Skip(1))
            from lane in Enumerable.Range(0, stream.Lanes)
            select Invariant($"""<connection from="{link.First}" to="{link.Second}" fromLane="{lane}" toLane="{lane}"/>""")
        );
        using Process builder = SumoPrograms.Start(
            "netconvert",
            folder,
            ["-n", "nodes.xml", "-e", "edges.xml", "-x", "links.xml", "--no-turnarounds", "-o", "network.xml"]
        );
        string messages = builder.StandardError.ReadToEnd();
        builder.WaitForExit();
        if (builder.ExitCode != 0)
        {
            throw new IOException($"SUMO's netconvert could not build the corridor. {SumoPrograms.ErrorsIn(messages)}");
        }
    }

    private IEnumerable<string> Loops() =>
        from junction in CorridorPlan.Junctions
        from phase in junction.Phases
        from approach in phase.Approaches
        from loop in approach.Loops
        select Invariant(
            $"""<inductionLoop id="{loop}" lane="{loop}" pos="-{LoopMetres}" period="{Times.Step.TotalSeconds}" file="loops.xml"/>"""
        );

    /// <summary>A state has a letter for each lane, clockwise from the north.</summary>
    private string Programme(Junction junction)
    {
        string limits = corridor.Actuation is { } actuation
            ? Invariant($"""minDur="6" maxDur="{actuation.LongestGreen}" """)
            : "";
        string Road(string green, int seconds) =>
            Invariant(
                $"""<phase duration="{seconds}" state="{green}" {limits}/><phase duration="3" state="{green.Replace('G', 'y')}"/><phase duration="1" state="rrrrrr"/>"""
            );

        string gap = Invariant($"""<param key="max-gap" value="{corridor.Actuation?.GapSeconds ?? 0}"/>""");
        string type = corridor.Actuation is null ? "static" : "actuated";
        return $"""<tlLogic id="{junction.Name}" type="{type}" programID="ours" offset="0">{gap}{Road("rGGrGG", 30)}{Road("GrrGrr", 22)}</tlLogic>""";
    }

    /// <summary>Each step has exactly its demand, at random moments.</summary>
    private IEnumerable<(double Second, string Xml)> Vehicles(SeededRandom random) =>
        from stream in CorridorPlan.Streams
        let entry = stream.Edges[0]
        from step in Enumerable.Range(0, steps.Count)
        from number in Enumerable.Range(0, (int)Math.Round(corridor.Demand[corridor.Demand.IndexOf(entry), steps.First + step]))
        let second = Math.Floor((step + random.NextDouble()) * Times.Step.TotalSeconds)
        select (
            second,
            Invariant(
                $"""<vehicle id="{entry}.{step}.{number}" route="{entry}" depart="{second}" departLane="best" departSpeed="max"/>"""
            )
        );

    private IEnumerable<(double Second, string Xml)> Obstacles()
    {
        if (corridor.Blockage is var (from, to) && to > Times[steps.First])
        {
            double SecondOf(DateTime time) => Math.Max(0, (time - Times[steps.First]).TotalSeconds);
            string stop = Invariant($"""<stop lane="J2_west_0" endPos="-10" until="{SecondOf(to)}"/>""");
            yield return (
                SecondOf(from),
                Invariant(
                    $"""<vehicle id="{Obstacle}" route="J1_west" depart="{SecondOf(from)}" departEdge="1" departPos="stop">{stop}</vehicle>"""
                )
            );
        }
    }
}

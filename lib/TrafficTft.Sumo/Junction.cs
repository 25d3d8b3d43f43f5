namespace TrafficTft.Simulation;

/// <summary>A road that leads into a junction, with a loop in each lane.</summary>
/// <param name="Sensor">The name under which the loops' counts are added up.</param>
/// <param name="Loops">Their ids in SUMO.</param>
public sealed record Approach(string Sensor, IReadOnlyList<string> Loops);

/// <summary>A green phase of a signal.</summary>
/// <param name="Index">Its place in the signal's programme, from 0.</param>
/// <param name="Approaches">Those that it serves.</param>
public sealed record Phase(int Index, IReadOnlyList<Approach> Approaches);

/// <summary>A signalled junction.</summary>
/// <param name="Name">Its signal's id in SUMO.</param>
/// <param name="Phases">The green ones. The ambers between them stay as they are.</param>
public sealed record Junction(string Name, IReadOnlyList<Phase> Phases);

/// <summary>Sets the signals, before each step of the readings.</summary>
public interface ISignalController
{
    /// <summary>The seconds of green for each of a junction's phases, which hold for the next step.</summary>
    /// <param name="junction">The junction.</param>
    /// <param name="session">It has the latest weeks of counts, and gives forecasts. Older ones are dropped, so match its steps with other data by their times.</param>
    IReadOnlyList<double> Greens(Junction junction, LiveSession session);
}

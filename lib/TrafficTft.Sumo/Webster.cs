namespace TrafficTft.Simulation;

/// <summary>
/// Webster's timing. Each phase's load is the flow of its busiest lane over what a lane can carry. The cycle is
/// (1.5 × lost time + 5) / (1 − the sum of the loads), and the phases share its green in proportion to their loads.
/// </summary>
/// <param name="Expected">Gives the vehicles that a sensor is expected to count in the session's next step.</param>
public sealed record Webster(Func<LiveSession, string, double> Expected) : ISignalController
{
    private const double LostSecondsPerPhase = 4;
    private const double ShortestCycle = 30;
    private const double LongestCycle = 120;
    private const double ShortestGreen = 6;

    /// <summary>The vehicles that a lane carries in an hour of green. A lower figure gives longer cycles.</summary>
    public double SaturationFlow { get; init; } = 1800;

    /// <inheritdoc/>
    public IReadOnlyList<double> Greens(Junction junction, LiveSession session)
    {
        ArgumentNullException.ThrowIfNull(junction);
        ArgumentNullException.ThrowIfNull(session);
        double laneCapacity = SaturationFlow * session.Data.Times.Step.TotalHours;
        double LoadOf(Approach approach) => Expected(session, approach.Sensor) / (approach.Loops.Count * laneCapacity);
        double[] loads =
        [
            .. junction.Phases.Select(phase => Math.Max(1e-6, phase.Approaches.Select(LoadOf).Aggregate(Math.Max))),
        ];
        double lost = LostSecondsPerPhase * loads.Length;
        double cycle = Math.Clamp(((1.5 * lost) + 5) / Math.Max(1e-6, 1 - loads.Sum()), ShortestCycle, LongestCycle);
        return Array.ConvertAll(loads, load => Math.Max(ShortestGreen, (cycle - lost) * load / loads.Sum()));
    }
}

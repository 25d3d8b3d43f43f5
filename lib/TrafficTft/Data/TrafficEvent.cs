namespace TrafficTft;

/// <summary>A closure, a diversion, a match or an incident. Readings during it are no fault, and no part of the usual traffic.</summary>
/// <param name="Sensor">Where it is; null for every sensor.</param>
/// <param name="From">Its start, on the data's clock.</param>
/// <param name="To">Its end, which is excluded; null if it has none yet.</param>
/// <param name="Kind"><c>closed</c> forecasts zero. Any other kind with no effect is learned from its earlier occurrences.</param>
/// <param name="Effect">What it multiplies the traffic by, if that is known.</param>
public sealed record TrafficEvent(string? Sensor, DateTime From, DateTime? To, string Kind, double? Effect = null)
{
    internal bool IsClosure => Is("closed") && Effect is null or 0;

    internal bool Is(string kind) => Kind.Equals(kind, StringComparison.OrdinalIgnoreCase);

    /// <summary>What is wrong with it, as a cause and a remedy; null if nothing.</summary>
    internal string? Fault() =>
        string.IsNullOrWhiteSpace(Kind) ? "an event needs a kind, such as closed. Give one."
        : To <= From ? "an event must end after it starts. Correct its times."
        : Effect is not (null or (>= 0 and < 1000))
            ? "an effect multiplies the traffic, as 1.3 does for 30% more, and cannot be negative. Correct it."
        : Is("closed") && !IsClosure ? "a closed road has no traffic. Leave the effect out, or call the kind something else."
        : null;

    /// <summary>The steps that it touches, as far as an axis reaches.</summary>
    internal StepRange StepsOn(TimeAxis times)
    {
        int first = times.StepAt(From.Ticks > times.Step.Ticks ? From - times.Step + TimeSpan.FromTicks(1) : From);
        return new(first, Math.Max(0, times.StepAt(To ?? DateTime.MaxValue) - first));
    }

    /// <summary>How much of a step it lasts for.</summary>
    internal double ShareOf(DateTime start, TimeSpan step)
    {
        DateTime end = start + step;
        return Math.Clamp(((To < end ? To.Value : end) - (From > start ? From : start)) / step, 0, 1);
    }
}

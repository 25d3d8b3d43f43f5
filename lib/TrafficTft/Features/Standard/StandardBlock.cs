namespace TrafficTft;

/// <summary>What the standard inputs of one sensor share over some steps. Each part is computed when an input first reads it.</summary>
internal sealed class StandardBlock(int sensor, StepRange steps, StandardBlock.Shared shared) : SensorSteps(sensor, steps)
{
    /// <summary>Over the block's steps, and as far before them as any input looks.</summary>
    public SensorUsual Own => field ??= shared.Usual.Of(Sensor, Steps.Widened(shared.LookBack, 0));

    public OtherSensors Others => shared.Others!;

    public DayCalendar Calendar => shared.Usual.Calendar;

    /// <summary>What all sensors share. <paramref name="Others"/> is null if no input reads other sensors.</summary>
    public sealed record Shared(UsualTraffic Usual, OtherSensors? Others, int LookBack);
}

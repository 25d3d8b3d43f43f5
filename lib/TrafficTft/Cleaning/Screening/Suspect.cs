namespace TrafficTft;

internal enum Fault
{
    /// <summary>A number that a counter writes when it overflows or fails, such as 65535.</summary>
    Overflow,

    /// <summary>Many times more than the sensor has ever read.</summary>
    Spike,

    /// <summary>One value for far longer than is usual for the sensor.</summary>
    Stuck,

    /// <summary>The same, for the value zero.</summary>
    Dead,
}

/// <summary>Some consecutive readings of one sensor that are not traffic.</summary>
/// <param name="Fault">What is wrong with them.</param>
/// <param name="Steps">From the first such reading to the last.</param>
/// <param name="KnownAt">The first step by which the fault can be told. A forecast from an earlier origin must not know of it.</param>
/// <param name="Value">The first of the readings.</param>
internal readonly record struct Suspect(Fault Fault, StepRange Steps, int KnownAt, double Value)
{
    public string Describe(TimeAxis times)
    {
        string what = Fault switch
        {
            Fault.Overflow => $"the overflow code {Csv.Number(Value)}",
            Fault.Spike => $"a spike of {Csv.Number(Value)}",
            Fault.Stuck => $"stuck at {Csv.Number(Value)}",
            _ => "only zeros",
        };
        return Steps.Count == 1
            ? $"{what} at {times.Format(Steps.First)}"
            : $"{what} from {times.Format(Steps.First)} to {times.Format(Steps.End - 1)}";
    }
}

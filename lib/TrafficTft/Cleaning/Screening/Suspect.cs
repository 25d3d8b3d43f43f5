namespace TrafficTft;

internal enum Fault
{
    /// <summary>A number that a counter writes when it overflows or fails, such as 65535.</summary>
    Overflow,

    /// <summary>Many times more than the sensor has ever read.</summary>
    Spike,

    /// <summary>Hours at one large multiple of the usual traffic.</summary>
    Surge,

    /// <summary>One value for far longer than is usual for the sensor.</summary>
    Stuck,

    /// <summary>The same, for the value zero.</summary>
    Dead,

    /// <summary>Nearly one value, for a span in which traffic rises and falls.</summary>
    Flickering,

    /// <summary>Totals over several steps, which are traffic, but not that of one step.</summary>
    LongerStep,
}

/// <summary>Some consecutive readings of one sensor that are not traffic.</summary>
/// <param name="Fault">What is wrong with them.</param>
/// <param name="Steps">From the first such reading to the last.</param>
/// <param name="KnownAt">The first step by which the fault can be told. A forecast from an earlier origin must not know of it.</param>
/// <param name="Value">The first of the readings. For a surge it is the multiple, and for totals the number of steps in each.</param>
internal readonly record struct Suspect(Fault Fault, StepRange Steps, int KnownAt, double Value)
{
    public string Describe(TimeAxis times)
    {
        string what = Fault switch
        {
            Fault.Overflow => $"the overflow code {Csv.Number(Value)}",
            Fault.Spike => $"a spike of {Csv.Number(Value)}",
            Fault.Surge => $"about {Csv.Number(Math.Round(Value))} times the usual",
            Fault.Stuck => $"stuck at {Csv.Number(Value)}",
            Fault.Flickering => $"stuck near {Csv.Number(Value)}",
            Fault.LongerStep => $"totals over {Words.Duration(times.Step * Value)}",
            _ => "only zeros",
        };
        return Steps.Count == 1
            ? $"{what} at {times.Format(Steps.First)}"
            : $"{what} from {times.Format(Steps.First)} to {times.Format(Steps.End - 1)}";
    }
}

/// <summary>What one screen has found so far, in the order of time.</summary>
internal sealed class SuspectList : List<Suspect>
{
    /// <summary>Adds a stretch, or lengthens the last one if it is the same.</summary>
    public void Tell(Suspect suspect)
    {
        if (this is [.., var last] && last.Steps.First == suspect.Steps.First)
        {
            this[^1] = last with { Steps = suspect.Steps };
        }
        else
        {
            Add(suspect);
        }
    }

    /// <summary>Adds one reading that is told at once. Such readings in a row make one stretch.</summary>
    public void TellAtOnce(Fault fault, int step, double value)
    {
        bool goesOn = this is [.., var last] && last.Fault == fault && last.Steps.End == step && last.KnownAt < step;
        Tell(new(fault, StepRange.Between(goesOn ? this[^1].Steps.First : step, step), step, value));
    }

    /// <summary>Quick for a recent step.</summary>
    public bool Holds(int step)
    {
        for (int place = Count - 1; place >= 0 && this[place].Steps.End > step; place--)
        {
            if (this[place].Steps.First <= step)
            {
                return true;
            }
        }

        return false;
    }
}

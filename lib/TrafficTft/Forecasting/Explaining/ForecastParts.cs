using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One part of a forecast, in the data's unit.</summary>
/// <param name="Name">Such as "usual value", "recent readings", or a covariate's name.</param>
/// <param name="Value">What it adds; negative if it takes away.</param>
public sealed record ForecastPart(string Name, double Value);

/// <summary>How much a forecast leaned on one of its sensor's earlier days.</summary>
/// <param name="Date">The day.</param>
/// <param name="Weight">The pretrained network's mean attention to it. A forecast's weights sum to 1.</param>
public sealed record DayWeight(DateOnly Date, double Weight);

/// <summary>One sensor's forecast, taken apart into its usual value and what each kind of evidence adds. The parts sum to the forecast.</summary>
public sealed class ForecastParts
{
    private readonly (string Name, double[] ByStep)[] _parts;

    internal ForecastParts(Forecast forecast, int step, (string Name, double[] ByStep)[] parts)
    {
        Whole = forecast;
        Step = step;
        _parts = parts;
    }

    /// <summary>The sensor's name.</summary>
    public string Sensor => Whole.Sensors[0];

    /// <summary>The step ahead that <see cref="Parts"/> is of, from 1.</summary>
    public int Step { get; }

    /// <summary>The time of the last reading used.</summary>
    public DateTime Origin => Point.Origin;

    /// <summary>The start of the interval that is forecast.</summary>
    public DateTime Time => Point.Time;

    /// <summary>The point forecast.</summary>
    public double Forecast => Point.Value;

    /// <summary>
    /// The usual value, then what recent readings, the last weeks, other sensors, the holiday and each covariate add. Last comes what
    /// the model would add even if all those were as usual. The usual value is left out where nothing is known of it.
    /// </summary>
    public IReadOnlyList<ForecastPart> Parts => At(Step);

    /// <summary>The earlier days that the pretrained network leaned on, the largest weight first; empty for a model that does not use it.</summary>
    public IReadOnlyList<DayWeight> LeanedOn { get; internal init; } = [];

    /// <summary>Those of the forecast.</summary>
    public IReadOnlyList<string> Warnings => Whole.Warnings;

    /// <summary>The same with their codes, sensors and times.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => Whole.Diagnostics;

    /// <summary>Of how many it was the one furthest from usual.</summary>
    internal (int Sensors, int Steps) ChosenAmong { get; init; }

    /// <summary>The sensor's forecast for the whole horizon.</summary>
    internal Forecast Whole { get; }

    /// <summary>Every part but the usual value, by step ahead.</summary>
    internal IEnumerable<(string Name, double[] ByStep)> Additions => _parts.Skip(1);

    internal ForecastPoint Point => Whole.Points.ElementAt(Step - 1);

    /// <summary>The parts of another step of the same forecast.</summary>
    /// <exception cref="BadInputException">There is no such step.</exception>
    public IReadOnlyList<ForecastPart> At(int step)
    {
        TrafficTft.Forecast.RequireStep(step, Whole.Horizon);
        return
        [
            .. _parts.Select(part => new ForecastPart(part.Name, part.ByStep[step - 1])).Where(part => !double.IsNaN(part.Value)),
        ];
    }

    /// <summary>A row for each step, with its time, each part, and the forecast.</summary>
    public DataFrame ToDataFrame()
    {
        Table<ForecastPoint> table = Table.Of(Whole.Points).Column("time", point => point.Time);
        HashSet<string> taken = ["time", "forecast"];
        foreach ((string name, double[] byStep) in _parts)
        {
            table.Column(taken.Add(name) ? name : $"{name} (covariate)", point => byStep[point.Step - 1]);
        }

        return table.Column("forecast", point => point.Value).ToDataFrame();
    }

    /// <summary>The forecast, the usual value, and the largest reason for the difference.</summary>
    public override string ToString()
    {
        string answer = FormattableString.Invariant(
            $"For '{Sensor}' on {Time:dddd d MMMM yyyy} at {Time:HH:mm}, {Whole.Model} forecasts {Words.Amount(Forecast)} ({Whole.Data.Unit})"
        );
        double usual = _parts[0].ByStep[Step - 1];
        if (double.IsNaN(usual))
        {
            return $"{answer}. That is a guess: this time was never counted on that kind of day, so nothing is known of what is usual.";
        }

        ForecastPart largest = Parts.Skip(1).MaxBy(part => Math.Abs(part.Value))!;
        string verb = largest.Value < 0 ? "takes away" : "adds";
        return $"{answer}, where {Words.Amount(usual)} is usual."
            + (
                largest.Value == 0
                    ? ""
                    : $" The largest part is {largest.Name}, which {verb} {Words.Amount(Math.Abs(largest.Value))}."
            );
    }
}

using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>What the standard inputs of one sensor share over some steps. Each part is computed when an input first reads it.</summary>
internal sealed class StandardBlock(int sensor, StepRange steps, StandardBlock.Shared shared) : SensorSteps(sensor, steps)
{
    /// <summary>Over the block's steps, and as far before them as any input looks.</summary>
    public SensorUsual Own => field ??= shared.Usual.Of(Sensor, Steps.Widened(shared.LookBack, 0));

    public OtherBaselines Baselines => field ??= shared.Usual.BaselinesOf(Sensor, Steps);

    /// <summary>The departures around the same steps a year earlier.</summary>
    public StepValues LastYear => field ??= shared.LastYear!.Of(Sensor, shared.AYearBefore(Steps)).Departure;

    public OtherSensors Others => shared.Others!;

    public DayCalendar Calendar => shared.Usual.Calendar;

    /// <summary>How much each step's departure counts in a level: the busier the time, the more. NaN where there is no departure.</summary>
    private StepValues Weights => field ??= new(Own.Departure.Steps, Own.Departure.Steps.Map(WeightAt));

    private StepValues Weighted => field ??= new(Weights.Steps, Weights.Steps.Map(step => Weights[step] * Own.Departure[step]));

    /// <summary>For each step, the mean departure over the <paramref name="span"/> steps that end there, weighted by their traffic.</summary>
    public double[] Level(int span)
    {
        double[] levels = Weighted.TrailingMeans(Steps, span);
        TensorPrimitives.Divide(levels, Weights.TrailingMeans(Steps, span), levels);
        return levels;
    }

    /// <summary>Turns estimates of the block's steps into departures from the usual traffic, in place.</summary>
    public double[] AsDepartures(double[] estimates, double limit)
    {
        double[] units = Own.Unit.Over(Steps);
        TensorPrimitives.Max(units, Own.LeastUnit, units);
        TensorPrimitives.Subtract(estimates, Own.Usual.Over(Steps), estimates);
        TensorPrimitives.Divide(estimates, units, estimates);
        return MovingUsual.Squash(estimates, limit);
    }

    public double AsDeparture(double estimate, int step, double limit) =>
        MovingUsual.Squash((estimate - Own.Usual[step]) / Math.Max(Own.Unit[step], Own.LeastUnit), limit);

    private double WeightAt(int step)
    {
        double busyness = Math.Abs(Own.Usual[step] / Own.Size[step]);
        return double.IsNaN(Own.Departure[step]) ? double.NaN : 0.25 + (0.75 * double.MinNumber(busyness, 6));
    }

    /// <summary>What all sensors share. The last two are null where no input reads them.</summary>
    public sealed record Shared(
        MovingUsual Usual,
        int LookBack,
        Func<StepRange, StepRange> AYearBefore,
        MovingUsual? LastYear,
        OtherSensors? Others
    );
}

namespace TrafficTft;

/// <summary>A replayed forecast of one step. The reading is NaN if it is missing, or was still to come.</summary>
internal readonly record struct ReplayedStep(int Step, StepBand Band, double Actual);

/// <summary>One sensor's replayed forecasts against what it then read, and the correction that makes their means add up to that.</summary>
internal sealed class TrackRecord
{
    /// <summary>The share of a typical reading that is added to a band's width, since a quiet hour's band may have none.</summary>
    private const double LeastWidth = 0.1;

    private readonly Func<int, double> _typical;
    private readonly DataSchema _schema;
    private readonly double _correction;

    /// <param name="replays">The latest first.</param>
    /// <param name="typical">By step: the mean absolute reading of late, at that time on like days.</param>
    /// <param name="schema">For what the readings measure.</param>
    public TrackRecord(ReplayedStep[][] replays, Func<int, double> typical, DataSchema schema)
    {
        Replays = replays;
        _typical = typical;
        _schema = schema;
        (double Error, double Weight)[] days = [.. replays.Select(Tally).Where(day => day.Weight > 0)];
        Days = replays.Count(replay => replay.Any(step => !double.IsNaN(step.Actual)));
        _correction = days.Length < Outlook.LeastReplays ? 0 : Correction(days);
    }

    /// <summary>By replay, and then by step ahead.</summary>
    public ReplayedStep[][] Replays { get; }

    /// <summary>The replays that have any reading.</summary>
    public int Days { get; }

    /// <summary>The expected value of a step, given its band.</summary>
    public double MeanOf(StepBand band, int step)
    {
        double rough = RoughMean(band, step);
        return Math.Max(_schema.Floor(), rough + (_correction * Math.Abs(rough)));
    }

    /// <summary>What that step's error is measured in.</summary>
    public double ScaleOf(StepBand band, int step) => band.Width + (LeastWidth * _typical(step));

    /// <summary>The errors' share of the weights, shrunk by 1 - (its standard error / itself)^2, so that noise corrects nothing.</summary>
    private static double Correction((double Error, double Weight)[] days)
    {
        double weight = days.Sum(day => day.Weight);
        double share = days.Sum(day => day.Error) / weight;
        double[] residuals = Array.ConvertAll(days, day => (day.Error - (share * day.Weight)) / weight);

        // Errors that last from day to day count for fewer.
        double lasting = Math.Min(0.8, double.MaxNumber(0, Statistics.Autocorrelation(residuals).ElementAtOrDefault(1)));
        double variance = residuals.Sum(residual => residual * residual) * (1 + lasting) / (1 - lasting);
        return share * share > variance ? Math.Clamp(share - (variance / share), -1, 2) : 0;
    }

    /// <summary>The band of a count that is mostly zero says little of its mean, so below about one a step the typical reading takes over.</summary>
    private double RoughMean(StepBand band, int step)
    {
        double typical = _typical(step);
        double size = Math.Max(typical, band.Median);
        return _schema.Quantity == Quantity.Count
            ? double.Lerp(band.RoughMean, typical, 1 / (1 + Math.Pow(size, 4)))
            : band.RoughMean;
    }

    private (double Error, double Weight) Tally(ReplayedStep[] replay)
    {
        double error = 0;
        double weight = 0;
        foreach (ReplayedStep step in replay.Where(step => !double.IsNaN(step.Actual)))
        {
            double rough = RoughMean(step.Band, step.Step);
            error += step.Actual - rough;
            weight += Math.Abs(rough);
        }

        return (error, weight);
    }
}

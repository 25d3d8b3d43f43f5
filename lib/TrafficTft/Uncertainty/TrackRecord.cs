namespace TrafficTft;

/// <summary>One sensor's replayed forecasts against what it then read, and the correction that makes their means add up to that.</summary>
internal sealed class TrackRecord
{
    /// <summary>The share of a typical reading that is added to a band's width, since a quiet hour's band may have none.</summary>
    private const double LeastWidth = 0.1;

    private readonly RecentUsual _usual;
    private readonly DataSchema _schema;

    /// <summary>Shares that are added to a mean: one for each hour of the day, and then one for all.</summary>
    private readonly double[] _hourCorrections = new double[24];

    private readonly double _correction;

    /// <param name="replays">The latest first.</param>
    /// <param name="forMeans">How many of them correct the means.</param>
    /// <param name="usual">For the size of a typical reading.</param>
    /// <param name="schema">For what the readings measure.</param>
    public TrackRecord(PastForecast[][] replays, int forMeans, RecentUsual usual, DataSchema schema)
    {
        Replays = replays;
        _usual = usual;
        _schema = schema;

        Days = replays.Count(replay => replay.Any(step => !double.IsNaN(step.Actual)));
        replays = [.. replays.Take(forMeans)];
        (double Error, double Weight)[][] byReplay = Array.ConvertAll(replays, TallyByHour);
        for (int hour = 0; hour < _hourCorrections.Length; hour++)
        {
            _hourCorrections[hour] = Correction(byReplay.Select(hours => hours[hour]));
        }

        // Tallied again, as the means now hold the hours' corrections.
        _correction = Correction(
            replays.Select(TallyByHour).Select(hours => (hours.Sum(hour => hour.Error), hours.Sum(hour => hour.Weight)))
        );
    }

    /// <summary>By replay, and then by step ahead.</summary>
    public PastForecast[][] Replays { get; }

    /// <summary>The replays that have any reading.</summary>
    public int Days { get; }

    /// <summary>The expected value of a step, given its band.</summary>
    public double MeanOf(Band band, int step)
    {
        double rough = RoughMean(band, step);
        return Math.Max(_schema.Floor(), rough + (_correction * Math.Abs(rough)));
    }

    /// <summary>What that step's error is measured in.</summary>
    public double ScaleOf(Band band, int step) => band.Width + (LeastWidth * _usual.SizeAt(step));

    /// <summary>The errors' share of the weights, shrunk by 1 - (its standard error / itself)^2, so that noise corrects nothing.</summary>
    private static double Correction(IEnumerable<(double Error, double Weight)> tallies)
    {
        (double Error, double Weight)[] days = [.. tallies.Where(day => day.Weight > 0)];
        if (days.Length < Outlook.LeastReplays)
        {
            return 0;
        }

        double weight = days.Sum(day => day.Weight);
        double share = days.Sum(day => day.Error) / weight;
        double[] residuals = Array.ConvertAll(days, day => (day.Error - (share * day.Weight)) / weight);

        // Errors that last from day to day count for fewer.
        double lasting = Math.Min(0.8, double.MaxNumber(0, Statistics.Autocorrelation(residuals).ElementAtOrDefault(1)));
        double variance = residuals.Sum(residual => residual * residual) * (1 + lasting) / (1 - lasting);
        return share * share > variance ? Math.Clamp(share - (variance / share), -1, 2) : 0;
    }

    /// <summary>The band of a count that is mostly zero says little of its mean, so below about one a step the typical reading takes over.</summary>
    private double RoughMean(Band band, int step)
    {
        double typical = _usual.SizeAt(step);
        double size = Math.Max(typical, band.Median);
        double mean =
            _schema.Quantity == Quantity.Count
                ? double.Lerp(band.RoughMean, typical, 1 / (1 + Math.Pow(size, 4)))
                : band.RoughMean;
        return mean + (_hourCorrections[_usual.HourOf(step)] * Math.Abs(mean));
    }

    private (double Error, double Weight)[] TallyByHour(PastForecast[] replay)
    {
        var hours = new (double Error, double Weight)[24];
        foreach (PastForecast step in replay.Where(step => !double.IsNaN(step.Actual)))
        {
            double rough = RoughMean(step.Band, step.Step);
            hours[_usual.HourOf(step.Step)].Error += step.Actual - rough;
            hours[_usual.HourOf(step.Step)].Weight += Math.Abs(rough);
        }

        return hours;
    }
}

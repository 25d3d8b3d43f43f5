namespace TrafficTft;

/// <summary>Which readings are evidence of an incident.</summary>
/// <param name="Weight">Of one reading. Readings that follow each other closely err together, and so count for less than hourly ones.</param>
/// <param name="Slack">How many standard deviations a reading must lie out to add any evidence.</param>
internal readonly record struct AlertRule(double Weight, double Slack)
{
    public const double UsualFalseAlerts = 0.5;

    /// <summary>It gave that rate as the mean of eight sets of road counts. The rate fell about as the square of the slack grew.</summary>
    private const double UsualSlack = 3;

    /// <exception cref="BadInputException">The rate is out of range.</exception>
    public static AlertRule For(TimeAxis times, double? falseAlerts)
    {
        double rate = falseAlerts ?? UsualFalseAlerts;
        BadInputException.ThrowUnless(
            rate is >= 0.05 and <= 5,
            $"A sensor may give from 0.05 to 5 false alerts in a month, and not {Csv.Number(rate)}. Give a number in that range."
        );
        return new(Math.Cbrt(Math.Min(1, times.Step.TotalHours)), UsualSlack * Math.Sqrt(UsualFalseAlerts / rate));
    }
}

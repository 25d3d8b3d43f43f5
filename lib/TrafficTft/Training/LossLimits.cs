namespace TrafficTft;

/// <summary>
/// The loss is in original units, so that it weighs sensors as the scores do. This keeps one wild sensor or reading from taking all
/// of that weight.
/// </summary>
internal sealed class LossLimits
{
    /// <summary>No value weighs more than this many times the typical error of the busiest sensors.</summary>
    private const double MostOverBusiest = 30;

    /// <summary>A target counts for at most this many units from the usual reading.</summary>
    private const float MostUnits = 200;

    private readonly float _mostSpread;

    public LossLimits(LongProfiles profiles, TrafficData data)
    {
        double[] errors =
        [
            .. data
                .Sensors.Select(profiles.BySensor.GetValueOrDefault)
                .OfType<SensorProfile>()
                .Select(profile => profile.Size * (profile.Noise > 0 ? profile.Noise : profiles.TypicalNoise))
                .Where(error => error > 0)
                .DefaultIfEmpty(1)
                .OrderDescending(),
        ];
        double busiest = errors[Math.Min(errors.Length - 1, 1 + (errors.Length / 100))];
        _mostSpread = (float)(MostOverBusiest * busiest);
        Unit = errors.Average(error => Math.Min(error, _mostSpread));
    }

    /// <summary>The size of a typical error before training.</summary>
    public double Unit { get; }

    public void Apply(TargetBatch batch)
    {
        Span<float> actual = batch.Actual.Values;
        Span<float> centre = batch.Centre.Values;
        Span<float> spread = batch.Spread.Values;
        for (int index = 0; index < actual.Length; index++)
        {
            if (!float.IsFinite(centre[index] + spread[index]))
            {
                // A sensor with no history has nothing to depart from.
                actual[index] = float.NaN;
                centre[index] = 0;
                spread[index] = 0;
                continue;
            }

            float reach = MostUnits * spread[index];
            actual[index] = Math.Clamp(actual[index], centre[index] - reach, centre[index] + reach);
            if (spread[index] > _mostSpread)
            {
                float shrink = _mostSpread / spread[index];
                actual[index] *= shrink;
                centre[index] *= shrink;
                spread[index] = _mostSpread;
            }
        }
    }
}

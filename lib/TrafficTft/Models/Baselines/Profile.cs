namespace TrafficTft;

/// <summary>Forecasts each sensor's median for that time of day, whatever it has read lately. Weekends have their own medians, and a holiday counts as a Sunday.</summary>
public sealed record Profile : Forecaster
{
    /// <inheritdoc/>
    public override string Name => "profile";

    /// <summary>Whether each weekday has its own medians; by default, from four weeks of data.</summary>
    public bool? ByWeekday { get; init; }

    internal override SearchSpace UsualSpace(TimeAxis times) => new SearchSpace().Choice("by-weekday", false, true);

    internal override bool IsBaseline => true;

    internal override bool ReadsHolidays => true;

    internal override int HistoryFor(TimeAxis times, int horizon) => 1;

    internal override Predictor Train(FitJob job)
    {
        SeasonalProfile? earlier = (job.Start as Medians)?.Profile;
        return new Medians(earlier?.Learn(job.Training) ?? SeasonalProfile.Fit(job.Training, ByWeekday), job.Horizon)
        {
            Earlier = earlier,
        };
    }

    internal override Predictor Restore(PredictorState state, int horizon)
    {
        (DayGrouping days, int slots, string[] sensors, bool knowsHolidays, HolidayCalendar? holidays) = state.Read<Stored>();
        var profile = new SeasonalProfile(days, slots, new Dictionary<string, float[]>())
        {
            KnowsHolidays = knowsHolidays,
            Holidays = holidays,
        };
        float[][] medians = [.. state.Tensors["medians"].Values.Chunk(profile.Kinds() * slots)];
        return medians.Length == sensors.Length && medians[^1].Length == medians[0].Length
            ? new Medians(profile with { BySensor = sensors.Zip(medians).ToDictionary() }, horizon)
            : throw new InvalidDataException("the profile does not match its sensors");
    }

    private sealed record Stored(
        DayGrouping Days,
        int Slots,
        string[] Sensors,
        bool KnowsHolidays = false,
        HolidayCalendar? Holidays = null
    );

    private sealed class Medians(SeasonalProfile profile, int horizon) : Predictor(history: 1, horizon)
    {
        public SeasonalProfile Profile => profile;

        /// <summary>What fine-tuning started from.</summary>
        public SeasonalProfile? Earlier { get; init; }

        public override bool FitsNewSensors => true;

        public override bool KeepsItsPattern => true;

        public override bool KnowsHolidays => profile.KnowsHolidays;

        public override string Summary => Words.Count(profile.BySensor.Values.Sum(medians => (long)medians.Length), "median");

        public override Predictor WithHeldOut(FitJob job) =>
            new Medians(
                Earlier?.Learn(job.Learnable) ?? SeasonalProfile.Fit(job.Learnable, profile.Days == DayGrouping.EachWeekday),
                Horizon
            );

        public override PredictorState Save() =>
            PredictorState.Of(
                new Stored(profile.Days, profile.Slots, [.. profile.BySensor.Keys], profile.KnowsHolidays, profile.Holidays),
                new Dictionary<string, StoredTensor>
                {
                    ["medians"] = new(
                        [profile.BySensor.Count, profile.Kinds(), profile.Slots],
                        [.. profile.BySensor.Values.SelectMany(medians => medians)]
                    ),
                }
            );

        public override double[] Predict(ForecastRequest request)
        {
            SeasonalProfile known = profile.WithSensorsOf(
                request.Data.Only(request.Sensors.Select(sensor => request.Data.Sensors[sensor])).Take(request.Origins[0] + 1)
            );
            StepRange steps = request.OriginRange.Widened(0, Horizon);
            int[] byStep = known.CellsOf(request.Data, steps);
            int[] cells = [.. request.Origins.SelectMany(origin => byStep.Skip(origin + 1 - steps.First).Take(Horizon))];
            return
            [
                .. request
                    .Sensors.Select(sensor => known.BySensor[request.Data.Sensors[sensor]])
                    .SelectMany(medians => cells.Select(cell => (double)medians[cell])),
            ];
        }
    }
}

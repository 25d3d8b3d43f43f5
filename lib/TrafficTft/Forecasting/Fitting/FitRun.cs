namespace TrafficTft;

/// <summary>The stages of one fit, in order: screening, training, calibration, and a look at how the held-out period went.</summary>
internal static class FitRun
{
    private const int MostHeldOutWindows = 20_000;

    /// <summary>Sensors err together, so more of them are no substitute for origins.</summary>
    private const int LeastHeldOutOrigins = 100;

    /// <summary>The pretrained network costs far more for each step than a trained one.</summary>
    private const int MostBlendedSteps = 250_000;

    /// <summary>Where nothing is calibrated, the held-out forecasts only tell the monitor what errors are usual.</summary>
    private const int MostUncalibratedSteps = 100_000;

    /// <summary>A fit with more than this many times the profile's held-out error has clearly lost to it.</summary>
    private const double ClearLoss = 1.2;

    public static TrainedModel Run(Forecaster options, FitJob job)
    {
        bool keepsSuspect = job.Options.KeepSuspect || options.IsAsPublished;
        Screening screening = keepsSuspect ? Screening.Off(job.Data) : Screening.Of(job.Data, job.Cancellation);
        TrafficData screened = screening.Screened();
        if (screened.Holidays is { } holidays && options.ReadsHolidays)
        {
            TrafficData learnable = job.Options.LearnsHeldOut ? screened : screened.Take(job.TrainingSteps);
            screened = screened with { Holidays = LearnedHolidays.WithEffects(holidays, learnable, job.Cancellation) };
        }

        job = job.On(Version1Data.ForFit(options, screened), job.History, job.TrainingSteps);
        DataSchema schema = DataSchema.OfTraining(job.Data) with { KeepsSuspect = job.Options.KeepSuspect };

        Predictor predictor = job.Trains ? options.Train(job) : options.PretrainedFor(job, network: null);
        Predictor? partner = job.Trains && options.UsesPretrained ? options.PretrainedFor(job, predictor) : null;
        var request = ForecastRequest.AllSensors(job.Data, HeldOutOrigins(job, isBlended: partner is not null), job.Cancellation);
        var bands = Bands.Of(predictor, request);
        Blend? blend = null;
        if (partner is not null)
        {
            var partners = Bands.Of(partner, request);
            blend = new(partner, BlendFit.Shares(job, bands, partners));
            blend.Mix(bands, partners);
        }

        Calibration calibration = job.Trains ? Calibration.Fit(bands, job.Training) : Calibration.None(job.Data, job.Horizon);
        calibration = options.IsAsPublished ? calibration with { Until = null } : calibration;

        calibration = blend is null ? calibration : BlendFit.Tempered(calibration, blend.Shares, job);
        calibration.Apply(bands);
        if (!options.IsAsPublished)
        {
            new ForecastGuard(new Dictionary<string, SensorRecord>()).Apply(bands, Screening.Off(job.Data));
        }

        bands.Clamp(schema.Floor(), double.PositiveInfinity);
        Forecast heldOut = bands.ToForecast(options.Name);
        double error = Scores.Of(heldOut).Mae;
        var parts = new ModelParts(
            options,
            schema,
            predictor.WithHeldOut(job),
            calibration,
            SensorRecord.Of(heldOut, job.Data.Holidays ?? predictor.LearnedHolidays)
        )
        {
            Blend = blend,
            HeldOutMae = error,
            Diagnostics =
            [
                .. screening.Summary(),
                .. IdleOptions(options).Distinct(),
                .. schema.Clock!.TrainingDiagnostics(),
                .. job.Diagnostics(),
                .. job.Notices,
                .. options.NeedsTraining && !job.Trains ? [TooShortToTrain(options, job)] : Array.Empty<Diagnostic>(),
                .. predictor.FitDiagnostics,
                .. options.IsBaseline || !job.Trains ? [] : LossToProfile(job, heldOut, error),
            ],
        };
        Array.ForEach([.. job.Checkpoints], LockedFiles.Discard);
        return new TrainedModel(parts);
    }

    private static int[] HeldOutOrigins(FitJob job, bool isBlended) =>
        !job.Trains
            ? job.HeldOutOrigins(MostUncalibratedSteps / job.Horizon)
            : job.HeldOutOrigins(
                Math.Min(MostHeldOutWindows, isBlended ? MostBlendedSteps / job.Horizon : int.MaxValue),
                LeastHeldOutOrigins
            );

    private static Diagnostic TooShortToTrain(Forecaster options, FitJob job) =>
        new(
            Finding.FewReadings,
            $"{job.Data.Times.Describe(job.Data.Steps)} are too few to train {options.Name} for this horizon, so this model is the pretrained network alone. "
                + $"Train again when there are more readings."
        );

    private static IEnumerable<Diagnostic> IdleOptions(Forecaster options)
    {
        IEnumerable<Diagnostic> own =
            from idle in options.IdleOptions()
            let name = ModelOptions.NameOf(idle.Option)
            where ModelOptions.Describe(options)[name] != ModelOptions.Describe(options.Defaults)[name]
            select new Diagnostic(Finding.IdleOption, $"The option {name} of {options.Name} has no effect, as {idle.Reason}.");
        return own.Concat(options.Parts.SelectMany(IdleOptions));
    }

    private static IEnumerable<Diagnostic> LossToProfile(FitJob job, Forecast heldOut, double error)
    {
        SeasonalProfile profile = SeasonalProfile.Fit(job.Training);
        int[] cells = profile.CellsOf(job.Data, new StepRange(0, job.Data.Steps));
        double profileError = Statistics.Mean(
            heldOut.Points.Select(point =>
                Math.Abs(point.Actual - profile.BySensor[point.Sensor][cells[point.OriginStep + point.Step]])
            )
        );
        if (error > ClearLoss * profileError)
        {
            yield return new(
                Finding.PoorFit,
                $"The model does worse than a simple baseline. On the held-out period, at the end of the data, {heldOut.Model} has an MAE of {error:G4}, and the baseline profile has {profileError:G4}. "
                    + $"Train for longer or on more data, or use profile."
            );
        }
    }
}

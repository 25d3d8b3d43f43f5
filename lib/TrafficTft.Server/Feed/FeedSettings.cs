namespace TrafficTft.Server;

/// <summary>Brings together what the flags, the model and the folder each say of the feed.</summary>
internal static class FeedSettings
{
    /// <summary>Messages of one time each show the step once there are so many.</summary>
    private const int TimesForStep = 3;

    private const string Remedy = "Correct that, or start another folder with --state.";

    /// <summary>The flags, and where they are silent those that the model was trained with.</summary>
    public static ReadOptions ReadingOf(ReadOptions given, TrainedModel? model)
    {
        ReadOptions all = given.Over(model?.Reading);
        return given with
        {
            Missing = all.Missing,
            Sum = all.Sum,
            DateOrder = all.DateOrder,
            DecimalMark = all.DecimalMark,
            Remembered = model?.Reading,
            KnownSensors = (model?.Sensors ?? []).ToHashSet(),
            Holidays = null,
            Neighbours = null,
        };
    }

    /// <exception cref="BadInputException">They contradict each other.</exception>
    public static FeedState Merged(FeedState stored, ReadOptions given, TrainedModel? model)
    {
        FeedState feed = stored.Sample is null ? new() : stored;
        // The flag corrects a quantity that was only guessed.
        feed = With(feed, given.Step, given.TimeZone, "The flags give") with { Quantity = given.Quantity ?? feed.Quantity };
        return model is null ? feed : With(feed, model);
    }

    /// <exception cref="BadInputException">The model cannot serve this feed.</exception>
    public static FeedState With(FeedState feed, TrainedModel model)
    {
        string[] covariates =
        [
            .. model.Schema.Covariates.Where(_ => model.Forecaster.ReadsCovariates).Select(column => column.Name),
        ];
        BadInputException.ThrowUnless(
            covariates.Length == 0,
            $"The model reads {Words.List(covariates)}, and a server takes only readings and events. Train one without covariates."
        );
        BadInputException.ThrowUnless(
            model.Reading?.Cumulative != true,
            "The model was trained with --cumulative, and a server would take running totals for counts. Convert them to counts, train on those, and send counts."
        );
        Quantity quantity = model.Schema.Quantity;
        BadInputException.ThrowUnless(
            feed.Quantity?.Contradicts(quantity) != true,
            $"The model has {quantity.Kind()}, and the feed has {feed.Quantity?.Kind()}. {Remedy}"
        );
        return With(feed, model.Step, model.TimeZone, "The model has") with { Quantity = feed.Quantity ?? quantity };
    }

    /// <summary>Null while there are too few times to tell.</summary>
    public static TimeSpan? StepOf(Moment[] times) =>
        times.Length < TimesForStep
            ? null
            : new TimeSpan(
                StepLength.Of([.. times.Select(time => time.Ticks)], given: null, problem => new($"The first time {problem}"))
            );

    private static FeedState With(FeedState feed, TimeSpan? step, string? zone, string subject)
    {
        BadInputException.ThrowUnless(
            step is null || (step >= TimeSpan.FromSeconds(1) && step <= TimeSpan.FromDays(7)),
            "--step must be from 1 second to 7 days."
        );
        if (step is { } given && feed.Step is { } known && given != known)
        {
            throw new BadInputException(
                $"{subject} steps of {Words.Duration(given)}, and the feed's are {Words.Duration(known)}. {Remedy}"
            );
        }

        zone = SideFiles.Zone(zone)?.Id;
        bool hasLocalTimes =
            feed is { Zone: null, Sample.Offset: null, Sample: not null } && !(feed.Step >= TimeSpan.FromDays(1));
        BadInputException.ThrowUnless(
            zone is null || (zone == (feed.Zone ?? zone) && !hasLocalTimes),
            $"{subject} the time zone {zone}, and the feed has {feed.Zone ?? "times with no zone"}. {Remedy}"
        );
        return feed with { Step = feed.Step ?? step, Zone = feed.Zone ?? zone };
    }
}

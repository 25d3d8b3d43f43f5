namespace TrafficTft;

/// <summary>The encoding of the <see cref="StandardInputs"/>, which read what is known of each site.</summary>
internal sealed record StandardEncoding : InputEncoding
{
    public StandardEncoding(InputEncoding shape, SiteKnowledge sites, StandardSpan span, int? weekSteps)
        : base(shape)
    {
        Sites = sites;
        Span = span;
        WeekSteps = weekSteps;
    }

    public SiteKnowledge Sites { get; init; }

    /// <summary>What training was long enough to learn from.</summary>
    public StandardSpan Span { get; }

    /// <summary>Steps in a week, if training had enough weeks to learn from the weekday.</summary>
    public int? WeekSteps { get; }

    public override HolidayCalendar? Holidays => Sites.Holidays;

    public override bool KnowsHolidays => Sites.Profiles.KnowsHolidays;

    public override IEnumerable<Diagnostic> Diagnostics => Sites.Diagnostics;

    public override string HolidayNote => Sites.HolidaysAreLearned ? ", and holidays learned from the readings" : "";

    public override InputColumn[] GivenOutputScale => StandardInputs.OutputScale();

    public static StandardEncoding Fit(InputEncoding shape, TrafficData training, CancellationToken cancellation)
    {
        SiteKnowledge sites = SiteFit.Learn(training, shape.Horizon, earlier: null, cancellation);
        return new(shape, sites, StandardSpan.Of(training with { Holidays = sites.Holidays }), StandardSpan.WeekOf(training));
    }

    public override InputEncoding Continued(TrafficData training, CancellationToken cancellation) =>
        this with
        {
            Sites = SiteFit.Learn(training, Horizon, Sites, cancellation),
        };

    public override InputEncoding WithHeldOut(TrafficData data, CancellationToken cancellation) =>
        this with
        {
            Sites = SiteFit.WithHeldOut(Sites, data, cancellation),
        };

    public override InputEncoding WithoutTrainingState() =>
        this with
        {
            Sites = Sites with { Profiles = Sites.Profiles.WithoutTrainingState() },
        };

    /// <summary>The usual traffic scales the readings, so a new sensor needs nothing.</summary>
    public override InputEncoding WithSensorsOf(TrafficData data, int origin) => this;

    public override IEnumerable<KeyValuePair<string, StoredTensor>> Tensors() => [Sites.Profiles.ToTensor()];

    protected override InputColumn[] OutputScale(TrafficData data) => GivenOutputScale;

    protected override InputSource Derive(TrafficData data) => new StandardInputs(data, this).Source();
}

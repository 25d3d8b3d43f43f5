namespace TrafficTft;

/// <summary>The encoding of the <see cref="Version1Inputs"/>, whose usual traffic is frozen.</summary>
internal sealed record Version1Encoding : InputEncoding
{
    public Version1Encoding(InputEncoding shape, FrozenUsual usual, HolidayCalendar? holidays)
        : base(shape)
    {
        Usual = usual;
        Calendar = holidays;
    }

    public FrozenUsual Usual { get; init; }

    public int? WeekSteps { get; init; }

    public Dictionary<string, string[]> Linked { get; init; } = [];

    public Dictionary<string, string[]> Correlated { get; init; } = [];

    public override HolidayCalendar? Holidays => Calendar;

    public override bool KnowsHolidays => Usual.KnowsHolidays;

    public override IEnumerable<Diagnostic> Diagnostics => [Version1Inputs.Advice];

    /// <summary>The typical departure.</summary>
    public override double OutputUnit => Columns.First(column => column.Name == Version1Inputs.Departure).Scale.Spread;

    private HolidayCalendar? Calendar { get; init; }

    /// <summary>Null for any other set of inputs.</summary>
    public static Version1Encoding? Fit(InputEncoding shape, TrafficData training)
    {
        if (!shape.Set.IsVersion1())
        {
            return null;
        }

        var usual = FrozenUsual.Fit(training, training.Holidays, LongProfiles.CanLearnHolidays(training), forTraining: true);
        var encoding = new Version1Encoding(shape with { Bound = null }, usual, training.Holidays)
        {
            WeekSteps = StandardSpan.WeekOf(training),
            Linked = Neighbours.Linked(training),
        };
        return encoding with { Correlated = new FrozenDepartures(training, encoding).Correlated() };
    }

    public override InputEncoding Continued(TrafficData training, CancellationToken cancellation) =>
        ((Version1Encoding)base.Continued(training, cancellation)).WithUsualOf(training, forTraining: true);

    public override InputEncoding WithHeldOut(TrafficData data, CancellationToken cancellation) =>
        WithUsualOf(data, forTraining: false);

    public override InputEncoding WithSensorsOf(TrafficData data, int origin) =>
        (Version1Encoding)base.WithSensorsOf(data, origin) with
        {
            Usual = Usual.WithSensorsOf(data.Take(origin + 1), data.Holidays ?? Holidays),
        };

    public override IEnumerable<KeyValuePair<string, StoredTensor>> Tensors() => [Usual.ToTensor()];

    /// <summary>The same as <see cref="OutputScale"/>, as nodes of an exported graph.</summary>
    public static (string Centre, string Spread) OutputScaleIn(
        OnnxGraph graph,
        string usual,
        string centre,
        string spread,
        string level
    )
    {
        string Number(double value) => graph.Doubles([value]);
        string Node(string type, params string[] inputs) => graph.Node(type, inputs);
        string busier = Node("Div", Node("Sub", usual, centre), level);
        string bounded = Node("Min", Node("Max", busier, Number(-1)), Number(FrozenDepartures.MostAboveMean));
        string factor = Node("Add", Number(1), Node("Mul", Number(FrozenDepartures.Proportion), bounded));
        return (usual, Node("Mul", spread, factor));
    }

    protected override InputColumn[] OutputScale(TrafficData data)
    {
        Func<int, int, double> usual = new FrozenDepartures(data, this).Usual;
        double unit = OutputUnit;
        double Spread(int sensor, int step) =>
            unit * FrozenDepartures.Unit(Target.BySensor[data.Sensors[sensor]], usual(sensor, step));
        return
        [
            new("centre", CovariateRole.Known, Varies.ByBoth, usual),
            new("spread", CovariateRole.Known, Varies.ByBoth, Spread),
        ];
    }

    protected override InputSource Derive(TrafficData data) => new([.. Version1Inputs.Of(data, this)]);

    /// <summary>Fits the usual readings of this data's sensors afresh, and keeps those of any others.</summary>
    private Version1Encoding WithUsualOf(TrafficData data, bool forTraining)
    {
        HolidayCalendar? holidays = data.Holidays ?? Holidays;
        var fitted = FrozenUsual.Fit(data, holidays, Usual.KnowsHolidays, forTraining);
        return this with
        {
            Calendar = holidays,
            Usual = fitted with { BySensor = fitted.BySensor!.UnionBy(Usual.BySensor!, entry => entry.Key).ToDictionary() },
        };
    }
}

using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>
/// An encoding of any set of inputs, as model files hold it. A fine-tuning checkpoint is named by a hash of this JSON, so the
/// properties keep their order, and a new one must be left out where it is null.
/// </summary>
internal sealed record StoredEncoding(
    InputSet Set,
    int History,
    int Horizon,
    DateTime FirstTime,
    TargetScale Target,
    IReadOnlyList<ColumnEncoding> Columns,
    HolidayCalendar? Holidays,
    FrozenUsual? Usual,
    int? WeekSteps,
    Dictionary<string, string[]> Linked,
    Dictionary<string, string[]> Correlated,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] LongProfiles? Profiles = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] StandardSpan? Span = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        IReadOnlyDictionary<string, Candidate[]>? Candidates = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool HolidaysAreLearned = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Bound = null
)
{
    public static StoredEncoding Of(InputEncoding encoding)
    {
        var plain = new StoredEncoding(
            encoding.Set,
            encoding.History,
            encoding.Horizon,
            encoding.FirstTime,
            encoding.Target,
            encoding.Columns,
            encoding.Holidays,
            Usual: null,
            WeekSteps: null,
            Linked: [],
            Correlated: [],
            Bound: encoding.Bound
        );
        return encoding switch
        {
            StandardEncoding { Sites: var sites } standard => plain with
            {
                WeekSteps = standard.WeekSteps,
                Linked = sites.Linked.ToDictionary(),
                Correlated = sites.Correlated.ToDictionary(),
                Profiles = sites.Profiles,
                Span = standard.Span,
                Candidates = sites.Candidates,
                HolidaysAreLearned = sites.HolidaysAreLearned,
            },
            Version1Encoding old => plain with
            {
                Usual = old.Usual,
                WeekSteps = old.WeekSteps,
                Linked = old.Linked,
                Correlated = old.Correlated,
            },
            _ => plain,
        };
    }

    public InputEncoding Restore(IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        var shape = new InputEncoding(Set, History, Horizon, FirstTime, Target, Columns) { Bound = Bound };
        if (Set.IsStandard())
        {
            var sites = new SiteKnowledge(Profiles!.WithTensors(tensors), Linked, Correlated, Candidates!)
            {
                Holidays = Holidays,
                HolidaysAreLearned = HolidaysAreLearned,
            };
            return new StandardEncoding(shape, sites, Span!, WeekSteps);
        }

        return !Set.IsVersion1()
            ? shape
            : new Version1Encoding(shape, Usual!.WithTensors(tensors, Target.BySensor.Keys), Holidays)
            {
                WeekSteps = WeekSteps,
                Linked = Linked,
                Correlated = Correlated,
            };
    }
}

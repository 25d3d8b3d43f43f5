namespace TrafficTft;

/// <summary>Keeps a running study's account: plans each trial, and after each result rewrites the table and the winner. Safe on several threads.</summary>
internal sealed class StudyLedger
{
    private const int LeastTrialsForMedian = 5;
    private readonly Lock _lock = new();
    private readonly Dictionary<int, TrialPlan> _plans;
    private readonly Dictionary<int, Trial> _results;
    private readonly TuneOptions _options;
    private readonly IProgress<Trial>? _progress;
    private int? _published;

    public StudyLedger(StudyFolder folder, StudySettings settings, TuneOptions options, IProgress<Trial>? progress)
    {
        (Folder, Settings, _options, _progress) = (folder, settings, options, progress);
        (_plans, _results) = (
            folder.Plans().ToDictionary(plan => plan.Number),
            folder.Results().ToDictionary(result => result.Number)
        );
        Publish();

        // Tasks may have ended while no study was running.
        foreach (int beaten in _results.Keys.Where(trial => trial != _published && File.Exists(folder.ModelOf(trial))))
        {
            folder.Tidy(beaten, keepModel: false);
        }
    }

    public StudyFolder Folder { get; }

    public StudySettings Settings { get; }

    /// <summary>The trials that have not ended, in order.</summary>
    public int[] Pending() => [.. Enumerable.Range(1, Settings.Size(_options.Trials)).Except(_results.Keys)];

    public TrialPlan Plan(int number)
    {
        lock (_lock)
        {
            if (!_plans.ContainsKey(number))
            {
                (IReadOnlyDictionary<string, string>, double)[] others =
                    Settings.Sampler != Sampler.Tpe
                        ? []
                        :
                        [
                            .. _plans
                                .Values.OrderBy(plan => plan.Number)
                                .Select(plan => (plan.Options, _results.GetValueOrDefault(plan.Number)?.Score ?? double.NaN)),
                        ];
                IReadOnlyDictionary<string, string> options = Samplers.Propose(
                    Settings.Sampler,
                    Settings.Space(),
                    Settings.Seed,
                    number,
                    others,
                    Settings.RandomTrials
                );
                Folder.Save(_plans[number] = new(number, options, Settings.Prune ? MedianLosses() : []));
            }

            return _plans[number];
        }
    }

    public void Record(Trial result)
    {
        lock (_lock)
        {
            _results[result.Number] = result;
            Publish();
            Folder.Tidy(result.Number, keepModel: result.Number == _published);
            _progress?.Report(result);
        }
    }

    public Study ToStudy() => new(Folder, Settings, _results.Values);

    private double[] MedianLosses()
    {
        IReadOnlyList<double>[] curves = [.. _results.Values.Select(result => result.Losses).Where(losses => losses.Count > 0)];
        return curves.Length < LeastTrialsForMedian
            ? []
            :
            [
                .. Enumerable
                    .Range(1, curves.Max(curve => curve.Count))
                    .Select(epochs => Statistics.Median(curves.Select(curve => curve.Take(epochs).Min()))),
            ];
    }

    private void Publish()
    {
        Study study = ToStudy();
        Csv.Write(Folder.Table, study.ToDataFrame());
        if (study.Best is { Number: var best } && best != _published && File.Exists(Folder.ModelOf(best)))
        {
            ModelFile.Load(Folder.ModelOf(best)).ReadWith(_options.Reading).Save(Folder.Winner);
            if (_published is { } beaten)
            {
                Folder.Tidy(beaten, keepModel: false);
            }

            _published = best;
        }
    }
}

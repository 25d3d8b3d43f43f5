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
    private LockedFile? _lockedTable;
    private LockedFile? _lockedWinner;

    public StudyLedger(StudyFolder folder, StudySettings settings, TuneOptions options, IProgress<Trial>? progress)
    {
        (Folder, Settings, _options, _progress) = (folder, settings, options, progress);
        (_plans, _results) = (
            folder.Plans().ToDictionary(plan => plan.Number),
            folder.Results().ToDictionary(result => result.Number)
        );
        Publish();

        // Tasks may have ended while no study was running.
        foreach (int beaten in _results.Keys.Where(trial => !IsKept(trial) && File.Exists(folder.ModelOf(trial))))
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
            Folder.Tidy(result.Number, keepModel: IsKept(result.Number));
            _progress?.Report(result);
        }
    }

    /// <summary>The study, once its trials have ended. A file that was locked gets one more attempt.</summary>
    /// <exception cref="IOException">The winner's file is still locked, and so holds a beaten model.</exception>
    public Study Finish()
    {
        if (_lockedTable is not null || _lockedWinner is not null)
        {
            Publish();
        }

        return _lockedWinner is null
            ? new(Folder, Settings, _results.Values)
            {
                Diagnostics = _lockedTable is null ? [] : [new(Finding.FileNotWritten, $"{_lockedTable}")],
            }
            : throw new IOException($"{_lockedWinner} All trials are kept: close that program, and run the same command again.");
    }

    /// <summary>Writes a file, and returns it if it was locked. No trial is lost for that, as each has a file of its own.</summary>
    private static LockedFile? TryWrite(string path, Action<string> write)
    {
        LockedFile? locked = null;
        using (LockedFiles.Tolerate(file => locked = file))
        {
            write(path);
        }

        if (locked is null)
        {
            LockedFiles.Discard(LockedFiles.SpareOf(path));
        }

        return locked;
    }

    private Study ToStudy() => new(Folder, Settings, _results.Values);

    private bool IsKept(int trial) => trial == _published || trial == ToStudy().Best?.Number;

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
        _lockedTable = TryWrite(Folder.Table, path => Csv.Write(path, study.ToDataFrame()));
        if (study.Best is { Number: var best } && best != _published && File.Exists(Folder.ModelOf(best)))
        {
            TrainedModel winner = ModelFile.Load(Folder.ModelOf(best)).ReadWith(_options.Reading);
            _lockedWinner = TryWrite(Folder.Winner, winner.Save);
            if (_lockedWinner is not null)
            {
                return;
            }

            if (_published is { } beaten)
            {
                Folder.Tidy(beaten, keepModel: false);
            }

            _published = best;
        }
    }
}

namespace TrafficTft.Tests;

/// <summary>A backtest of four fits, and the client's patience, on a scripted cluster.</summary>
public sealed class SlurmBacktestTests : IDisposable
{
    private const int TestSteps = 48;
    private const string General = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
    private const string Quota = $"sbatch: error: QOSMaxSubmitJobPerUserLimit\nsbatch: error: {General}";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Totals_come_back_as_they_are_locally_and_a_rerun_repeats_only_what_is_missing()
    {
        var groups = new Dictionary<string, IReadOnlyList<string>>
        {
            ["Both Ways"] = ["south", "north"],
            ["Alone"] = ["ring road"],
        };
        var options = new BacktestOptions
        {
            RefitEvery = 24,
            Groups = groups,
            Levels = [0.2, 0.8],
        };
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask);
        BacktestPlan plan = Plan(options: options);
        var local = new BacktestResult(new LocalBacktest(plan).Run(null, default), options.Geh, []);

        Run(cluster, plan);
        File.WriteAllText(_scratch["fits/fit-00003.forecasts"], "cut short");
        BacktestResult resumed = Run(cluster, plan);

        Assert.Equal(5, cluster.TasksRun);
        SameScores.Within(0, local, resumed);
        Assert.Equal(local.Warnings, resumed.Warnings);
        Assert.Equal(local.Scores["profile"].Forecast.Quantiles(), resumed.Scores["profile"].Forecast.Quantiles());
    }

    [Theory]
    [InlineData("backtest-v1")]
    [InlineData("backtest-v2")]
    public void A_folder_of_each_format_still_resumes(string name)
    {
        string recorded = Recorded.PathOf(name, path =>
        {
            Run(new(SlurmBacktest.RunTask), Plan());
            File.Delete(_scratch["fits/lock"]);
            CopyFiles(_scratch["fits"], path);
        });
        CopyFiles(recorded, _scratch["fits"]);
        File.Delete(_scratch["fits/fit-00002.json"]);
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask);

        BacktestResult resumed = Run(cluster, Plan());

        Assert.Equal(1, cluster.TasksRun);
        Assert.Equal(
            Backtest.Run(Counts.Hourly(), [], 2, TestSteps).Scores["persistence"].Scores.Mae,
            resumed.Scores["persistence"].Scores.Mae
        );
    }

    [Fact]
    public void A_folder_of_other_data_options_or_format_is_refused()
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask);
        string Refusal(BacktestPlan plan) => Assert.Throws<BadInputException>(() => Run(cluster, plan)).Message;
        Run(cluster, Plan());

        Assert.Contains("other readings", Refusal(Plan(Counts.Hourly(seed: 2))));
        Assert.Contains("its stride is 1, where this one's is 2", Refusal(Plan(options: new() { RefitEvery = 24, Stride = 2 })));
        Assert.Contains("by-weekday of profile", Refusal(Plan(model: new Profile { ByWeekday = true })));
        Assert.Contains("its models are profile, persistence", Refusal(Plan(model: new SeasonalNaive())));

        string manifest = _scratch["fits/backtest.json"];
        File.WriteAllText(manifest, File.ReadAllText(manifest).Replace("\"format_version\": 2", "\"format_version\": 3"));
        Assert.Contains("newer TrafficTft", Refusal(Plan()));
        File.Delete(manifest);
        Assert.Contains("not a backtest's", Refusal(Plan()));
    }

    [Fact]
    public void A_fit_that_is_lost_three_times_ends_the_run_and_a_rerun_tries_afresh()
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask)
        {
            Ending = (wave, index) => wave <= 4 && index == 0 ? "OUT_OF_MEMORY" : "COMPLETED",
        };

        Assert.Contains("3 times, the last as OUT_OF_MEMORY", Assert.Throws<IOException>(() => Run(cluster, Plan())).Message);
        Run(cluster, Plan());
        Assert.Equal(4, cluster.TasksRun);
    }

    [Fact]
    public void A_fit_that_cannot_work_is_reported_and_not_repeated()
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask);
        TrafficData late = Counts.Hourly().WithReadings((_, step, value) => step < 380 ? double.NaN : value);

        Assert.Contains(
            "stid from 2024-03-18T15:00:00 failed",
            Assert.Throws<BadInputException>(() => Run(cluster, Plan(late, model: new Stid().Quick()))).Message
        );
        Assert.Single(cluster.Submissions);
    }

    [Theory]
    [InlineData(ScriptedCluster.TimedOut, true, 1)]
    [InlineData("wrapper: something went wrong", true, 1)]
    [InlineData(ScriptedCluster.TimedOut, false, 2)]
    [InlineData("", false, 2)]
    public void After_a_failed_sbatch_the_job_is_submitted_again_only_if_it_is_not_in_the_queue(
        string error,
        bool isAccepted,
        int submissions
    )
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask)
        {
            Answer = call => call == 1 ? (error, isAccepted) : (null, true),
        };

        Run(cluster, Plan());

        Assert.Equal((submissions, 4), (cluster.Submissions.Count(), cluster.TasksRun));
    }

    [Fact]
    public void A_job_that_turns_up_after_it_was_given_up_does_nothing()
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask) { Answer = _ => (ScriptedCluster.TimedOut, false) };
        Assert.Contains("none of 10 submissions", Assert.Throws<IOException>(() => Run(cluster, Plan())).Message);

        SlurmBacktest.RunTask(_scratch["fits"], waveNumber: 1, index: 0, default);

        Assert.Empty(Directory.GetFiles(_scratch["fits"], "fit-*"));
    }

    [Fact]
    public void A_full_quota_is_waited_out_and_then_arrays_are_large_again()
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask)
        {
            Answer = call => call <= 20 ? (Quota, false) : (null, true),
            HasOtherJobs = true,
        };

        Run(cluster, Plan());

        Assert.Equal((22, 4), (cluster.Submissions.Count(), cluster.TasksRun));
        Assert.Equal(4, Directory.GetFiles(_scratch["fits"], "wave-*").Length);
    }

    [Theory]
    [InlineData($"sbatch: error: QOSMaxWallDurationPerJobLimit\nsbatch: error: {General}", true, 1)]
    [InlineData("sbatch: error: invalid partition specified: main", true, 1)]
    [InlineData(Quota, false, 4)]
    public void A_refusal_that_no_waiting_can_mend_ends_the_run(string error, bool hasOtherJobs, int submissions)
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask) { Answer = _ => (error, false), HasOtherJobs = hasOtherJobs };

        Assert.Contains(error.Split('\n')[0], Assert.Throws<BadInputException>(() => Run(cluster, Plan())).Message);
        Assert.Equal(submissions, cluster.Submissions.Count());
    }

    [Fact]
    public void Every_command_goes_to_the_cluster_that_sbatch_uses()
    {
        var cluster = new ScriptedCluster(SlurmBacktest.RunTask);
        Slurm slurm = cluster.Client("far");

        SlurmBacktest.Run(Plan(), TestSteps, default, slurm, ScriptedCluster.Pace);
        slurm.Cancel("any");
        slurm.MayHaveJobs();

        string[][] others = [.. cluster.Commands.Except(cluster.Submissions)];
        Assert.Equal(["scontrol", "squeue", "scancel"], others.Select(command => command[0]).Distinct());
        Assert.All(others, command => Assert.Equal("--clusters=far", command[1]));
    }

    [Fact]
    public void A_model_that_the_nodes_lack_is_refused_on_Slurm_and_runs_locally()
    {
        var onSlurm = new BacktestOptions { Slurm = new(), Folder = _scratch.Folder };
        TrafficData data = Counts.Hourly();

        Assert.Contains(
            "defined in your own program",
            Assert.Throws<BadInputException>(() => Backtest.Run(data, [new Foreign()], 2, TestSteps, onSlurm)).Message
        );
        Assert.Empty(_scratch.Files());

        Scoreboard local = Backtest
            .Run(data, [new Foreign()], 2, TestSteps, onSlurm with { Slurm = null, ValuesInMemory = 0 })
            .Scores;
        Assert.Equal(local["persistence"].Forecast.Quantiles(), local["foreign"].Forecast.Quantiles());
    }

    private static void CopyFiles(string from, string to)
    {
        Directory.CreateDirectory(to);
        Array.ForEach(Directory.GetFiles(from), file =>
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)), overwrite: true)
        );
    }

    private static BacktestResult Run(ScriptedCluster cluster, BacktestPlan plan) =>
        new(SlurmBacktest.Run(plan, TestSteps, default, cluster.Client(), ScriptedCluster.Pace), plan.Options.Geh, []);

    private BacktestPlan Plan(TrafficData? data = null, BacktestOptions? options = null, Forecaster? model = null)
    {
        data ??= Counts.Hourly();
        model ??= new Profile();
        options = (options ?? new() { RefitEvery = 24 }) with { Folder = _scratch.Folder };
        Entrant[] entrants =
        [
            new(model.Name, model, WasAskedFor: true),
            new("persistence", new Persistence(), WasAskedFor: false),
        ];
        return new(data, entrants, horizon: 2, Backtest.Rounds(data, horizon: 2, TestSteps, options), options);
    }

    /// <summary>Persistence under a name that no file could be opened with.</summary>
    private sealed record Foreign : Forecaster
    {
        public override string Name => "foreign";

        internal override int HistoryFor(TimeAxis times, int horizon) => 1;

        internal override Predictor Train(FitJob job) => new Persistence.LastReading(job.Horizon);

        internal override Predictor Restore(PredictorState state, int horizon) => throw new NotSupportedException();
    }
}

namespace TrafficTft.Tests;

/// <summary>What a real cluster does too seldom or too slowly for a test, played by a scripted one.</summary>
public sealed class SlurmRuleTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<string[]> _submitted = [];
    private readonly Dictionary<(int Wave, int Index), Queue<string>> _states = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_task_that_keeps_timing_out_is_tried_three_times_and_a_requeued_one_is_waited_for()
    {
        Study study = Run(trials: 3, trial => trial switch
            {
                1 => ["RUNNING", "TIMEOUT"],
                2 => ["RUNNING", "REQUEUED", "PENDING", "SUSPENDED", "COMPLETED"],
                _ => ["COMPLETED"],
            });

        Assert.Equal([TrialState.Failed, TrialState.Done, TrialState.Done], study.Trials.Select(trial => trial.State));
        Assert.Contains("3 times, the last as TIMEOUT", study.Trials[0].Reason);
        Assert.Equal(["--array=0-2%2", "--array=0-0%2", "--array=0-0%2"], Arrays());
    }

    [Fact]
    public void Arrays_stay_within_the_clusters_limits_and_carry_the_resources()
    {
        Run(
            trials: 7,
            _ => ["COMPLETED"],
            config: "MaxArraySize            = 6\nSchedulerParameters = bf_continue,max_array_tasks=4\n",
            mostSubmitted: 3
        );

        Assert.Equal(["--array=0-3%2", "--array=0-1%2", "--array=0-1%2", "--array=0-1%2", "--array=0-0%2"], Arrays());
        Assert.Empty(
            new[] { "--partition=a b;c", "--cpus-per-task=3", "--mem=4G", "--time=1:30:00", "--gres=gpu:1" }.Except(_submitted[0])
        );
    }

    [Fact]
    public void TPE_goes_in_waves_of_as_many_trials_as_may_run_at_once()
    {
        Run(trials: 5, _ => ["COMPLETED"], sampler: Sampler.Tpe);

        Assert.Equal(["--array=0-1%2", "--array=0-1%2", "--array=0-0%2"], Arrays());
    }

    [Fact]
    public void A_controller_that_does_not_answer_for_a_while_loses_no_task()
    {
        Study study = Run(trials: 1, _ => ["PENDING", "silence", "silence", "COMPLETED"]);

        Assert.Equal((TrialState.Done, 1), (study.Trials[0].State, _submitted.Count));
    }

    [Fact]
    public void A_refusal_gives_Slurms_reason_and_costs_no_attempt()
    {
        for (int attempt = 0; attempt < 3; attempt++)
        {
            Assert.Contains(
                "QOSMaxSubmitJobPerUserLimit",
                Assert.Throws<BadInputException>(() => Run(trials: 1, _ => [], mostSubmitted: 0)).Message
            );
        }

        int waves = 0;
        Assert.Equal(TrialState.Done, Run(trials: 1, _ => ++waves == 1 ? ["NODE_FAIL"] : ["COMPLETED"]).Trials[0].State);
    }

    [Theory]
    [InlineData("4 GB", null, "4G or 800M")]
    [InlineData(null, "2h", "hours:minutes:seconds")]
    public void Resources_that_Slurm_would_not_read_are_refused_at_once(string? memory, string? time, string remedy) =>
        Assert.Contains(
            remedy,
            Assert.Throws<BadInputException>(() => Slurm.Find(new SlurmOptions { Memory = memory, TimeLimit = time })).Message
        );

    private IEnumerable<string> Arrays() =>
        _submitted.Select(command => command.Single(word => word.StartsWith("--array", StringComparison.Ordinal)));

    /// <summary>Each poll moves each task to the next of its states, and a task does its work when it completes.</summary>
    private Study Run(
        int trials,
        Func<int, string[]> states,
        string config = "",
        int mostSubmitted = 100,
        Sampler sampler = Sampler.Random
    )
    {
        var cluster = new SlurmOptions
        {
            Partition = "a b;c",
            Memory = "4G",
            TimeLimit = "1:30:00",
            Cpus = 3,
            Gpus = 1,
        };
        var options = new TuneOptions
        {
            Trials = trials,
            Sampler = sampler,
            Workers = 2,
            Slurm = cluster,
            Space = new SearchSpace().Integers("season", 1, 100),
        };
        (TrafficData data, var folder) = (Counts.Hourly(), new StudyFolder(_scratch.Folder));
        (int, string, string) Submit(string[] command)
        {
            _submitted.Add(command);
            Wave wave = JsonFile.Read<Wave>(folder["slurm", $"wave-{command[^1]}.json"]);
            foreach ((int index, int trial) in wave.Items.Length <= mostSubmitted ? wave.Items.Index() : [])
            {
                _states[(wave.Number, index)] = new(states(trial));
            }

            return wave.Items.Length <= mostSubmitted ? (0, "7", "") : (1, "", "sbatch: error: QOSMaxSubmitJobPerUserLimit");
        }

        string Poll((int Wave, int Index) task, Queue<string> left)
        {
            string state = left.Count > 1 ? left.Dequeue() : left.Peek();
            if (state == "COMPLETED")
            {
                SlurmTrials.RunTask(folder.Path, task.Wave, task.Index, default);
            }

            return $"{task.Wave}|{task.Index}|{state}\n";
        }

        var slurm = new Slurm(cluster, command => command[0] switch
            {
                "sbatch" => Submit(command),
                "squeue" when !command.Contains("--array") => (0, "", ""),
                "squeue" when string.Concat(_states.Select(task => Poll(task.Key, task.Value))) is var listing =>
                    listing.Contains("silence") ? (1, "", "timed out") : (0, listing, ""),
                _ => (0, config, ""),
            });
        folder.Claim(StudySettings.Of(data, new SeasonalNaive(), 1, options));
        var ledger = new StudyLedger(folder, folder.Settings(), options, null);
        new SlurmTrials(slurm, ledger, options)
        {
            Pace = new() { Pause = TimeSpan.FromMilliseconds(20), FileDelay = TimeSpan.Zero },
        }.Run(data, default);
        return ledger.Finish();
    }
}

namespace TrafficTft.Tests;

public sealed class StudyTests : IDisposable
{
    private static readonly TrafficData Data = Counts.Hourly();
    private static readonly Forecaster Model = new Stid
    {
        EmbeddingSize = 4,
        BatchSize = 16,
        MaxEpochs = 4,
        BatchesPerEpoch = 5,
    };
    private static readonly TuneOptions Random = new()
    {
        Trials = 4,
        Sampler = Sampler.Random,
        Space = new SearchSpace().LogUniform("learning-rate", 1e-3, 0.03).Integers("layers", 0, 2),
    };
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Pruning_is_refused_where_it_could_do_nothing() =>
        Assert.All<Forecaster>([new Sarima(), new Ensemble(), new Lstm { SeparateSteps = true }], model =>
            Assert.Contains(
                "Pruning",
                Assert
                    .Throws<BadInputException>(() =>
                        Study.Run(Data, model, 2, _scratch["study"], new TuneOptions { Prune = true })
                    )
                    .Message
            )
        );

    [Fact]
    public void Behaviour_19_a_trial_scores_the_same_alone_in_any_order_and_beside_others()
    {
        Study together = Run("together", Random with { Workers = 3 });
        SearchSpace reversed = together
            .Trials.Reverse()
            .Aggregate(new SearchSpace(), (grid, trial) =>
                grid.Trial(trial.Options.Select(option => (option.Key, (object?)option.Value)))
            );

        Study inTurn = Run("in turn", new TuneOptions { Space = reversed, Workers = 1 });

        Assert.Equal(together.Trials.Select(trial => trial.Score), inTurn.Trials.Reverse().Select(trial => trial.Score));
        Assert.Equal(
            together.Trials.Select(trial => trial.Score),
            together.Trials.Select(trial => ModelOptions.Apply(Model, trial.Options).Fit(Data, 2).Parts.HeldOutMae)
        );
        Assert.Equal(4, together.Trials.DistinctBy(trial => trial.Score).Count());
    }

    [Fact]
    public void The_score_is_the_MAE_of_the_held_out_period_averaged_over_repeats()
    {
        Study study = Study.Run(
            Data,
            new SeasonalNaive(),
            1,
            _scratch["naive"],
            new TuneOptions { Space = new SearchSpace().Trial(("season", 24)) }
        );
        Study repeated = Run("repeated", Random with { Trials = 1, Repeats = 2, Seed = 5 });

        double byHand = (
            from sensor in Enumerable.Range(0, 3)
            from step in Enumerable.Range(340, 60)
            select Math.Abs(Data[sensor, step] - Data[sensor, step - 24])
        ).Average();
        Assert.Equal(byHand, study.Best!.Score, 1e-9);
        Assert.Equal(
            new[] { 5, 6 }.Average(seed =>
                ModelOptions.Apply(Model, repeated.Best!.Options).Seeded(seed).Fit(Data, 2).Parts.HeldOutMae
            ),
            repeated.Best!.Score
        );
    }

    [Fact]
    public void More_trials_extend_a_study_and_only_the_winners_model_is_kept()
    {
        Study first = Run("study", Random with { Trials = 2 });
        var reported = new Reports<Trial>();

        Study extended = Study.Run(Data, Model, 2, _scratch["study"], Random, reported);

        Assert.Equal([3, 4], reported.Select(trial => trial.Number).Order());
        Assert.Equal(
            first.Trials.Select(trial => (trial.Score, trial.Seconds)),
            extended.Trials.Take(2).Select(trial => (trial.Score, trial.Seconds))
        );
        Assert.Equal(
            ModelOptions.Apply(Model, extended.Best!.Options).Fit(Data, 2).Forecast(Data).Quantiles(),
            Study.Open(_scratch["study"]).LoadBest().Forecast(Data).Quantiles()
        );
        Assert.Equal(2, _scratch.Files().Count(file => file.EndsWith(".ttft", StringComparison.Ordinal)));
        Assert.Equal(4, Run("study", Random with { Trials = 1 }).Trials.Count);
    }

    [Fact]
    public void Another_study_in_the_same_folder_is_refused_with_the_difference_named()
    {
        Run("study", Random with { Trials = 1 });
        string Refusal(TrafficData data, Forecaster model, TuneOptions options, int horizon = 2) =>
            Assert.Throws<BadInputException>(() => Study.Run(data, model, horizon, _scratch["study"], options)).Message;

        Assert.Contains("400 steps to 2024-03-20T15:00:00, not 3 sensors and 390 steps", Refusal(Data.Take(390), Model, Random));
        Assert.Contains("other readings", Refusal(Counts.Hourly(seed: 2), Model, Random));
        Assert.Contains("its model is stid, not gru", Refusal(Data, new Gru(), Random with { Space = null }));
        Assert.Contains("its batch-size is 16, not 8", Refusal(Data, (Stid)Model with { BatchSize = 8 }, Random));
        Assert.Contains("its horizon is 2, not 3", Refusal(Data, Model, Random, horizon: 3));
        Assert.Contains(
            "dropout uniform from 0 to 0.5",
            Refusal(Data, Model, Random with { Space = Random.Space!.Uniform("dropout", 0, 0.5) })
        );
        Assert.Contains("its sampler is random, not tpe", Refusal(Data, Model, Random with { Sampler = null }));
    }

    [Fact]
    public void A_folder_in_use_a_users_own_files_and_a_newer_format_are_refused()
    {
        string? whileRunning = null;
        Study.Run(
            Data,
            Model,
            2,
            _scratch["study"],
            Random with
            {
                Trials = 1,
            },
            new Reports<Trial>(_ => whileRunning = Record.Exception(() => Run("study", Random))?.Message)
        );
        _scratch.Write(Path.Combine("mine", "index.html"), "my page");
        File.WriteAllText(
            _scratch["study/study.json"],
            File.ReadAllText(_scratch["study/study.json"]).Replace("\"format_version\": 2", "\"format_version\": 7")
        );

        Assert.Contains("Another tune is using", whileRunning);
        Assert.Contains("is not a study", Assert.Throws<BadInputException>(() => Run("mine", Random)).Message);
        Assert.Contains("format version 7, from a newer", Assert.Throws<BadInputException>(() => Run("study", Random)).Message);
    }

    [Fact]
    public void Failed_and_diverged_trials_are_recorded_with_their_reasons_and_the_study_goes_on()
    {
        Study study = Run(
            "study",
            new TuneOptions
            {
                Space = new SearchSpace().Trial(("layers", 99)).Trial(("learning-rate", 1e30)).Trial(("layers", 1)),
            }
        );

        Assert.Equal([TrialState.Failed, TrialState.Diverged, TrialState.Done], study.Trials.Select(trial => trial.State));
        Assert.Contains("from 0 to 32", study.Trials[0].Reason);
        Assert.Contains("not finite", study.Trials[1].Reason);
        Assert.Matches(
            @"^trial,state,score,seconds,layers,learning-rate\n1,failed,,[\d.]+,99,\n2,diverged,,[\d.]+,,1e\+30\n3,done,[\d.]+,[\d.]+,1,\n$",
            File.ReadAllText(_scratch["study/trials.csv"])
        );
    }

    [Fact]
    public void A_trial_that_lags_the_median_is_stopped_and_one_that_leads_scores_as_it_would_alone()
    {
        SearchSpace rates = new SearchSpace().Choice("learning-rate", 0.003, 0.004, 0.005, 0.006, 0.007, 1e-7, 0.008);
        var options = new TuneOptions
        {
            Space = rates,
            Sampler = Sampler.Grid,
            Workers = 1,
        };
        var model = new Lstm
        {
            Units = 8,
            MaxEpochs = 6,
            BatchesPerEpoch = 10,
        };

        Study study = Study.Run(Data, model, 2, _scratch["pruned"], options with { Prune = true });

        Assert.Equal([TrialState.Pruned, TrialState.Done], study.Trials.Skip(5).Select(trial => trial.State));
        Assert.StartsWith("After epoch 2", study.Trials[5].Reason);
        Assert.Equal((model with { LearningRate = 0.008 }).Fit(Data, 2).Parts.HeldOutMae, study.Trials[6].Score);
        Assert.DoesNotContain(_scratch.Files(), file => file.EndsWith(Checkpoint.Extension, StringComparison.Ordinal));
    }

    [Fact]
    public void Killed_part_way_and_rerun_a_study_ends_with_24_rows_and_no_finished_trial_changed()
    {
        Needs.Time();
        using var tool = new Tool();
        Counts.Hourly(steps: 200).WriteCsv(tool.Scratch["my counts.csv"]);
        string[] command =
        [
            "tune",
            "my counts.csv",
            "--model",
            "tft",
            "--horizon",
            "6",
            "--trials",
            "24",
            "--quick",
            "--seed",
            "1",
            "--set",
            "batch-size=16",
            "--out",
            "study",
        ];
        string[] Rows() =>
            File.Exists(tool.Scratch["study/trials.csv"]) ? File.ReadAllLines(tool.Scratch["study/trials.csv"])[1..] : [];
        using (var first = Command.Start("dotnet", [Tool.Assembly, .. command], tool.Variables, tool.Scratch.Folder))
        {
            Assert.True(SpinWait.SpinUntil(() => Rows().Length >= 5 || first.HasExited, TimeSpan.FromMinutes(5)));
            first.Kill();
            first.WaitForExit();
        }

        string[] before = Rows();
        Command second = tool.Run(command).Expect(0);

        Assert.InRange(before.Length, 5, 23);
        Assert.Equal(
            Enumerable.Range(1, 24).Select(number => $"{number},done"),
            Rows().Select(row => string.Join(',', row.Split(',')[..2]))
        );
        Assert.Empty(before.Except(Rows()));
        Assert.All(before, row => Assert.DoesNotContain($"trial {row.Split(',')[0]} of", second.Error));

        // The command that it prints trains the winner again.
        Needs.Posix();
        string retrain = second.Output.Trim().Split('\n')[^1];
        Assert.Contains(Interactive.Html.Text(retrain), tool.Read("study/index.html"));
        Command
            .Run(
                "sh",
                ["-c", retrain.Replace("traffic-tft", "dotnet \"$0\""), Tool.Assembly],
                tool.Variables,
                tool.Scratch.Folder
            )
            .Expect(0);
        TrafficData data = TrafficFiles.Read(tool.Scratch["my counts.csv"]);
        Assert.Equal(
            ModelFile.Load(tool.Scratch["study/best.ttft"]).Forecast(data).Quantiles(),
            ModelFile.Load(tool.Scratch["winner.ttft"]).Forecast(data).Quantiles()
        );
    }

    private Study Run(string folder, TuneOptions options) => Study.Run(Data, Model, 2, _scratch[folder], options);
}

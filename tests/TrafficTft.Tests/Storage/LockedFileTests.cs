namespace TrafficTft.Tests;

/// <summary>A folder in a file's place stands in for a lock, as it refuses the rename on every system.</summary>
public sealed class LockedFileTests : IDisposable
{
    private readonly Tool _tool = new();

    private Scratch Scratch => _tool.Scratch;

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void The_new_version_of_a_locked_file_is_kept_and_named()
    {
        Directory.CreateDirectory(Scratch["scores.csv"]);

        var error = Assert.Throws<IOException>(() => AtomicFile.WriteText(Scratch["scores.csv"], "new"));

        Assert.Contains("scores.unsaved.csv", error.Message);
        Assert.Equal(["scores.unsaved.csv"], Scratch.Files());
        Assert.Equal("new", _tool.Read("scores.unsaved.csv"));
    }

    [Fact]
    public void A_study_goes_on_while_its_table_is_locked_and_mends_it_later()
    {
        Tune(trials: 1);
        Lock("study/trials.csv");

        Study study = Tune(trials: 3);

        Assert.Equal(3, study.Trials.Count);
        Assert.Contains("trials.unsaved.csv", Assert.Single(study.Diagnostics.Warnings()));
        Assert.Equal(4, File.ReadAllLines(Scratch["study/trials.unsaved.csv"]).Length);

        Directory.Delete(Scratch["study/trials.csv"]);
        Assert.Empty(Tune(trials: 3).Diagnostics.Warnings());
        Assert.Equal(4, File.ReadAllLines(Scratch["study/trials.csv"]).Length);
        Assert.False(File.Exists(Scratch["study/trials.unsaved.csv"]));
    }

    [Fact]
    public void A_locked_winner_is_an_error_after_all_trials_and_the_best_model_is_not_lost()
    {
        Tune(trials: 1);
        Lock("study/best.ttft");

        Assert.Contains("All trials are kept", Assert.Throws<IOException>(() => Tune(trials: 4)).Message);
        Assert.Equal(4, Study.Open(Scratch["study"]).Trials.Count);

        Directory.Delete(Scratch["study/best.ttft"]);
        Study study = Tune(trials: 4);
        Assert.NotEqual(1, study.Best!.Number);
        Assert.Equal(24, Assert.IsType<SeasonalNaive>(study.LoadBest().Forecaster).Season);
    }

    [Fact]
    public void A_fit_goes_on_when_its_checkpoint_cannot_be_replaced()
    {
        Directory.CreateDirectory(Scratch["fit.checkpoint"]);
        var checkpoint = new Checkpoint(Scratch["fit.checkpoint"]);

        TrainingState state = checkpoint.Resume(new Dictionary<string, float[]> { ["weights"] = [1, 2] });

        Assert.Empty(state.Epochs);
        Assert.Empty(Scratch.Files());
    }

    [Fact]
    public void A_command_writes_its_other_files_and_then_fails()
    {
        Counts.Hourly().WriteCsv(Scratch["counts.csv"]);
        Directory.CreateDirectory(Scratch["out/scores.csv"]);

        Command run = _tool.Run(
            "backtest",
            "counts.csv",
            "--model",
            "profile",
            "--horizon",
            "1",
            "--test-steps",
            "24",
            "--out",
            "out"
        );

        Assert.Contains("scores.unsaved.csv", run.Expect(1).Error);
        Assert.Contains("profile", _tool.Read("out/scores.unsaved.csv"));
        Assert.Contains("profile", _tool.Read("out/index.html"));
    }

    private void Lock(string file)
    {
        File.Delete(Scratch[file]);
        Directory.CreateDirectory(Scratch[file]);
    }

    private Study Tune(int trials) =>
        Study.Run(
            Counts.Hourly(),
            new SeasonalNaive(),
            horizon: 2,
            Scratch["study"],
            new TuneOptions
            {
                Trials = trials,
                Sampler = Sampler.Grid,
                Space = new SearchSpace().Choice("season", 5, 9, 24, 13),
                Workers = 1,
            }
        );
}

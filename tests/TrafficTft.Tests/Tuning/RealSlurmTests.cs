using System.Diagnostics;

namespace TrafficTft.Tests;

/// <summary>Against the private one-node Slurm of environment/slurm.sh.</summary>
public sealed class RealSlurmTests : IDisposable
{
    private const string Folder = "Ada's study; 100%j";
    private readonly Tool _tool = new();
    private readonly string _cluster = Directory.CreateTempSubdirectory("slurm-").FullName;

    private static string Script => Path.Combine(Folders.Checkout!, "environment", "slurm.sh");

    public void Dispose()
    {
        if (_tool.Variables.ContainsKey("SLURM_CONF"))
        {
            Command.Run(Script, ["stop", _cluster]);
        }

        Directory.Delete(_cluster, recursive: true);
        _tool.Dispose();
    }

    [Fact]
    public void A_study_outlives_Ctrl_C_a_kill_and_a_cancelled_task_and_scores_as_it_does_locally()
    {
        StartCluster();
        string[] search =
        [
            "tune",
            "counts.csv",
            "--model",
            "stid",
            "--horizon",
            "3",
            "--trials",
            "5",
            "--sampler",
            "random",
            "--quick",
        ];
        string[] onSlurm =
        [
            .. search,
            "--on",
            "slurm",
            "--partition",
            "main",
            "--memory",
            "1G",
            "--time-limit",
            "10",
            "--concurrency",
            "2",
            "--out",
            Folder,
        ];
        string bystander = Slurm("sbatch", "--parsable", "--hold", "--output=/dev/null", "--wrap=true");

        // With the partition down, tasks wait, so each step below finds them as it expects.
        Slurm("scontrol", "update", "PartitionName=main", "State=DOWN");
        using (Process interrupted = Start(onSlurm))
        {
            Command.Run("sh", ["-c", "kill -TERM $0", $"{interrupted.Id}"]).Expect(0);
            Assert.Contains("Run the same command", Command.WaitFor(interrupted).Expect(1).Error);
            Assert.Equal([bystander], Waiting());
        }

        using (Process killed = Start(onSlurm))
        {
            killed.Kill();
            killed.WaitForExit();
        }

        Slurm("scancel", Waiting().Single(task => task.EndsWith("_3", StringComparison.Ordinal)));
        Slurm("scontrol", "update", "PartitionName=main", "State=UP");
        _tool.Run(onSlurm).Expect(0);
        _tool.Run([.. search, "--out", "local"]).Expect(0);

        Trial[] Trials(string folder) => [.. Study.Open(_tool.Scratch[folder]).Trials];
        Assert.Equal(5, Trials(Folder).Count(trial => trial.State == TrialState.Done));
        Assert.Equal(Trials("local").Select(trial => trial.Score), Trials(Folder).Select(trial => trial.Score));
        Assert.Equal(
            ["withdrawn 1 2 3 4 5", "1 2 3 4 5", "4"],
            Directory
                .GetFiles(_tool.Scratch[$"{Folder}/slurm"], "wave-*")
                .Order()
                .Select(JsonFile.Read<Wave>)
                .Select(wave => (wave.Withdrawn ? "withdrawn " : "") + string.Join(' ', wave.Items))
        );
    }

    [Fact]
    public void A_backtest_scores_as_it_does_locally_and_a_rerun_submits_nothing()
    {
        StartCluster();
        string[] backtest = "backtest counts.csv --model stid --quick --horizon 3 --test-steps 48 --refit-every 24".Split(' ');
        string[] onSlurm = [.. backtest, "--on", "slurm", "--cpus", "1", "--out", Folder];

        _tool.Run(onSlurm).Expect(0);
        _tool.Run(onSlurm).Expect(0);
        _tool.Run([.. backtest, "--out", "local"]).Expect(0);

        string[] tables = ["forecasts.csv", "by-step.csv", "by-sensor.csv", "geh.csv", "significance.csv"];
        Assert.All(tables, table => Assert.Equal(_tool.Read($"local/{table}"), _tool.Read($"{Folder}/{table}")));
        string[] logs = Directory.GetFiles(_tool.Scratch[$"{Folder}/fits"], "*.log");
        Assert.Equal(8, logs.Length);
        Assert.All(logs, log => Assert.Contains("with 1 thread.", File.ReadAllText(log)));
        Assert.Contains("its keep-suspect is false", _tool.Run([.. onSlurm, "--keep-suspect"]).Expect(2).Error);
    }

    [Fact]
    public void Every_trial_runs_once_though_sbatch_times_out_after_submitting()
    {
        StartCluster();
        string wrapper = _tool.Scratch.Write(
            "bin/sbatch",
            $"""
#!/bin/sh
[ "$1" = --version ] && exit 0
{Needs.Program("sbatch")} "$@" > /dev/null
echo "{ScriptedCluster.TimedOut}" >&2
exit 1

"""
        );
        Command.Run("chmod", ["+x", wrapper]).Expect(0);
        _tool.Variables["PATH"] = $"{_tool.Scratch["bin"]}:{Environment.GetEnvironmentVariable("PATH")}";

        Command run = _tool
            .Run("tune counts.csv --model stid --quick --horizon 3 --trials 3 --concurrency 2 --on slurm --out study".Split(' '))
            .Expect(0);

        // Each task that starts leaves a log of its own.
        Assert.Contains("sbatch got no answer", run.Error);
        Assert.Equal(3, Study.Open(_tool.Scratch["study"]).Trials.Count(trial => trial.State == TrialState.Done));
        Assert.Equal(3, Directory.GetFiles(_tool.Scratch["study/slurm"], "*.log").Length);
        Assert.Equal(3, Slurm("squeue", "--noheader", "--array", "--states=all").Split('\n').Length);
    }

    [Fact]
    public void A_job_over_the_partitions_time_limit_is_cancelled_with_its_reason_and_a_shorter_one_runs()
    {
        StartCluster();
        Slurm("scontrol", "update", "PartitionName=main", "MaxTime=5");
        string[] search = "tune counts.csv --model stid --quick --horizon 3 --trials 1 --on slurm --out study --time-limit".Split(
            ' '
        );

        // Versions of Slurm give either reason.
        Assert.Matches("Partition(TimeLimit|Config)", _tool.Run([.. search, "60"]).Expect(2).Error);
        Assert.Equal([""], Waiting());

        _tool.Run([.. search, "5"]).Expect(0);
        Assert.Equal(TrialState.Done, Study.Open(_tool.Scratch["study"]).Trials.Single().State);
    }

    private void StartCluster()
    {
        Needs.Time();
        Assert.SkipUnless(
            File.Exists("/usr/sbin/slurmctld") && File.Exists("/usr/sbin/slurmd") && File.Exists("/usr/sbin/munged"),
            "Needs slurmctld, slurmd, slurm-client and munge."
        );
        _tool.Variables["SLURM_CONF"] = Path.Combine(_cluster, "slurm.conf");
        Command.Run(Script, ["start", _cluster]).Expect(0);
        Counts.Hourly().WriteCsv(_tool.Scratch["counts.csv"]);
    }

    private string Slurm(string program, params string[] arguments) =>
        Command.Run(program, arguments, _tool.Variables, _tool.Scratch.Folder).Expect(0).Output.Trim();

    private string[] Waiting() => Slurm("squeue", "--noheader", "--array", "--format=%i").Split('\n');

    private Process Start(string[] arguments)
    {
        Process tune = Command.Start("dotnet", [Tool.Assembly, .. arguments], _tool.Variables, _tool.Scratch.Folder);
        Assert.True(SpinWait.SpinUntil(() => tune.WaitForExit(200) || Waiting().Length == 6, TimeSpan.FromMinutes(3)));
        Assert.False(tune.HasExited, tune.HasExited ? tune.StandardError.ReadToEnd() : "");
        return tune;
    }
}

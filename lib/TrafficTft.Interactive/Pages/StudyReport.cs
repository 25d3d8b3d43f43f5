namespace TrafficTft.Interactive;

/// <summary>The page of a study.</summary>
internal static class StudyReport
{
    public static string RetrainingCommand(Study study, IEnumerable<string> dataArguments) =>
        string.Join(
            ' ',
            dataArguments.Concat(study.RetrainingFlags()).Select(Quoted).Prepend("traffic-tft train").Append("--out winner.ttft")
        );

    public static void WriteReport(this Study study, string path, TrafficData data, IEnumerable<string> dataArguments)
    {
        StudySettings settings = study.Settings;
        Trial[] unfinished = [.. study.Trials.Where(trial => trial.State != TrialState.Done)];
        string[] found = study.Best is null
            ? []
            :
            [
                "<h2>To train the winner again</h2>",
                $"<pre style=\"white-space:pre-wrap\">{Html.Text(Retraining(study, dataArguments))}</pre>",
                Html.Paragraph(
                    "The best of many scores is partly luck, so the winner will probably do a little worse on new data. "
                        + "Judge the winner by a backtest on a period that the study did not see."
                ),
                "<h2>Progress</h2>",
                Html.Chart(StudyCharts.Progress(study, data.Unit, data.IsSimulated)),
                "<h2>Each option against the score</h2>",
                .. settings
                    .Space()
                    .Options.Select(option => Html.Chart(StudyCharts.Against(study, option, data.Unit, data.IsSimulated))),
            ];
        Reports.Write(
            path,
            $"Tuning {settings.Model.Name} on {data.Name}",
            data,
            [.. study.Diagnostics, .. data.Diagnostics],
            [
                $"<p class=\"answer\">{Html.Text(study.ToString())}</p>",
                Html.Paragraph(
                    $"The study's data has {settings.Data}. Each trial forecast {data.Times.Describe(settings.Horizon)} ahead over its last {data.Times.Describe(settings.HeldOutSteps)}, "
                        + $"having trained on the steps before, with {Words.Count(settings.Repeats, "seed")}. The sampler was {ModelOptions.Text(settings.Sampler)}, over: {settings.Space()}."
                ),
                .. found,
                "<h2>Trials</h2>",
                Html.Table(study.ToDataFrame(), data.IsSimulated, whole: true),
                .. unfinished.Select(trial =>
                    Html.Paragraph(
                        $"Trial {trial.Number} {(trial.State == TrialState.Pruned ? "was pruned" : ModelOptions.Text(trial.State))}. {trial.Reason}"
                    )
                ),
            ]
        );
    }

    /// <summary>For a POSIX shell.</summary>
    private static string Quoted(string word) =>
        word.Length > 0
        && word.All(character => char.IsAsciiLetterOrDigit(character) || "-_=.,/:+".Contains(character, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>The tool cannot run a user's own model, so for one this is a line of C#.</summary>
    private static string Retraining(Study study, IEnumerable<string> dataArguments) =>
        study.Settings.Model.Members.Prepend(study.Settings.Model).Any(model => model.IsCustom)
            ? FormattableString.Invariant($"study.LoadBest().Forecaster.Fit(data, {study.Settings.Horizon}")
                + (study.Settings.KeepSuspect ? ", new() { KeepSuspect = true })" : ")")
            : RetrainingCommand(study, dataArguments);
}

using Spectre.Console;

namespace TrafficTft.Cli;

/// <summary>Progress on standard error: bars on a terminal, and elsewhere a line for each fit or download that ends.</summary>
internal sealed class ProgressBars : IProgress<TrainingProgress>, IProgress<DownloadProgress>
{
    private readonly ProgressContext? _display;
    private readonly Dictionary<string, ProgressTask> _bars = [];

    private ProgressBars(ProgressContext? display) => _display = display;

    public static TResult Show<TResult>(Func<ProgressBars, TResult> work) =>
        Console.IsErrorRedirected
            ? work(new ProgressBars(null))
            : AnsiConsole
                .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
                .Progress()
                .AutoClear(true)
                .HideCompleted(true)
                .Columns(new ProgressBarColumn { Width = 20 }, new TaskDescriptionColumn { Alignment = Justify.Left })
                .Start(display => work(new ProgressBars(display)));

    public void Report(TrainingProgress value) =>
        Update(
            value.Label,
            value.IsLast ? 1 : (double)value.Epoch.Number / value.MaxEpochs,
            double.IsFinite(value.Epoch.ValidationLoss)
                ? $"epoch {value.Epoch.Number}, validation loss {value.Epoch.ValidationLoss:0.0000}"
                : $"diverged in epoch {value.Epoch.Number}"
        );

    public void Report(DownloadProgress value) =>
        Update(value.File, (double)value.Received / value.Total, $"downloaded {value.Received:N0} of {value.Total:N0} bytes");

    /// <summary>A bar for the study, or off a terminal a line for each trial that ends.</summary>
    public IProgress<Trial> OfTrials(int total) => new TrialLines(this, total);

    /// <summary>A bar for the inputs of a fit, or nothing off a terminal.</summary>
    public IProgress<double>? OfInputs() => _display is null ? null : new InputBar(this);

    private void Update(string label, double share, string status)
    {
        lock (_bars)
        {
            if (_display is not null)
            {
                string description = Markup.Escape(Terminal.Inert($"{label}: {status}"));
                ProgressTask bar =
                    _bars.TryGetValue(label, out ProgressTask? shown) && !shown.IsFinished
                        ? shown
                        : _bars[label] = _display.AddTask(description, maxValue: 1);
                (bar.Description, bar.Value) = (description, share);
            }
            else if (share >= 1)
            {
                Terminal.Note($"{label}: {status}");
            }
        }
    }

    private sealed class InputBar(ProgressBars bars) : IProgress<double>
    {
        public void Report(double value) => bars.Update("inputs", value, $"{100 * value:0}% computed");
    }

    private sealed class TrialLines(ProgressBars bars, int total) : IProgress<Trial>
    {
        private int _furthest;

        public void Report(Trial value)
        {
            string line =
                $"trial {value.Number} of {total}: {ModelOptions.Text(value.State)}. {value.Reason ?? $"Held-out MAE {value.Score:G4}, after {value.Seconds:0.#} s."}";
            if (bars._display is null)
            {
                Terminal.Note(line);
                return;
            }

            bars.Update("study", (_furthest = Math.Max(_furthest, value.Number)) / (total + 1.0), line);
        }
    }
}

using System.Diagnostics;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Formatting;

namespace TrafficTft.Interactive;

/// <summary>Bars in a notebook cell that move as fits and downloads do, and leave one line behind.</summary>
internal sealed class LiveProgress : IProgress<TrainingProgress>, IProgress<DownloadProgress>
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(300);
    private readonly KernelInvocationContext? _cell = KernelInvocationContext.Current;
    private readonly Dictionary<string, string> _running = [];
    private readonly Lock _lock = new();
    private Action<object>? _update;
    private long _shownAt;
    private int _finished;

    public void Report(TrainingProgress value) =>
        Show(
            value.Label,
            "fit",
            value.Epoch.Number,
            value.MaxEpochs,
            value.IsLast,
            FormattableString.Invariant($"epoch {value.Epoch.Number}, validation loss {value.Epoch.ValidationLoss:0.0000}")
        );

    public void Report(DownloadProgress value) =>
        Show(value.File, "download", value.Received, value.Total, value.Received == value.Total, "downloading");

    private void Show(string label, string noun, long done, long total, bool isLast, string status)
    {
        lock (_lock)
        {
            _running[label] = $"<div><progress value=\"{done}\" max=\"{total}\"></progress> {Html.Text(label)}: {status}</div>";
            _finished += isLast && _running.Remove(label) ? 1 : 0;
            if (_cell is null || (!isLast && Stopwatch.GetElapsedTime(_shownAt) < Pause))
            {
                return;
            }

            var html = new Microsoft.AspNetCore.Html.HtmlString(
                $"<div>{Words.Count(_finished, noun)} ready.</div>{string.Concat(_running.Values)}"
            );
            _update?.Invoke(html);
            _update ??= _cell.Display(html, HtmlFormatter.MimeType).Update;
            _shownAt = Stopwatch.GetTimestamp();
        }
    }
}

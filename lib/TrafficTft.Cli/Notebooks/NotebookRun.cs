using System.Diagnostics;
using System.Text.Json.Nodes;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>Runs notebooks one after another, and writes each with its page into <paramref name="Folder"/>.</summary>
internal sealed record NotebookRun(
    string Folder,
    bool Quick,
    ComputeDevice Device,
    IReadOnlyDictionary<string, string> Parameters
)
{
    public ChartImages? Images { get; init; }

    /// <summary>Whether all succeeded. A notebook that fails keeps its outputs so far, and the others still run.</summary>
    public async Task<bool> ExecuteAsync(IReadOnlyList<NotebookFile> notebooks, CancellationToken cancellation)
    {
        foreach (NotebookFile notebook in notebooks)
        {
            // The last kernel's compilations, and any training before it, would otherwise add to this one's peak.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            long start = Stopwatch.GetTimestamp();
            await RunCellsAsync(notebook, cancellation);
            AtomicFile.WriteText(Path.Combine(Folder, $"{notebook.Name}.html"), NotebookPage.Of(notebook));
            Images?.Replace(notebook);
            notebook.Write(Path.Combine(Folder, $"{notebook.Name}.ipynb"));
            Terminal.Note(
                $"{notebook.Name}: {(notebook.HasError ? "failed after" : "ran in")} {Stopwatch.GetElapsedTime(start).TotalSeconds:0.0} s"
            );
        }

        return !notebooks.Any(notebook => notebook.HasError);
    }

    private async Task RunCellsAsync(NotebookFile notebook, CancellationToken cancellation)
    {
        (int Index, NotebookCell Item)[] cells = [.. notebook.Cells.Index().Where(cell => cell.Item.Type == "code")];
        foreach ((_, NotebookCell cell) in cells)
        {
            (cell.Json["outputs"], cell.Json["execution_count"]) = (new JsonArray(), null);
        }

        Notebook.Start(Quick, Device, inBatch: true);
        using var kernel = new NotebookKernel(Path.GetDirectoryName(notebook.Path)!);
        foreach ((int count, (int index, NotebookCell cell)) in cells.Index())
        {
            (JsonArray outputs, string? error) = await kernel.RunAsync(cell.Source, cancellation);
            (cell.Json["outputs"], cell.Json["execution_count"]) = (outputs, count + 1);
            if (error is not null)
            {
                Terminal.Error(
                    $"{notebook.Name}.ipynb, cell {index + 1}:\n    {cell.Source.Trim().ReplaceLineEndings("\n    ")}\n{error}"
                );
                return;
            }

            string[] given = cell.HoldsParameters
                ? [.. NotebookFile.DeclaredIn(cell.Source).Where(name => Parameters.GetValueOrDefault(name) is { Length: > 0 })]
                : [];
            foreach (string name in given)
            {
                kernel.Set(name, Parameters[name]);
                outputs.Add(
                    new JsonObject
                    {
                        ["name"] = "stdout",
                        ["output_type"] = "stream",
                        ["text"] = $"For this run, {name} = {Parameters[name]}\n",
                    }
                );
            }
        }
    }
}

using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Data.Analysis;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Events;
using Plotly.NET;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>A fresh C# kernel in this process, which sees the tool's own assemblies.</summary>
internal sealed partial class NotebookKernel : IDisposable
{
    /// <summary>What notebooks/setup.dib leaves a notebook with.</summary>
    private const string Usings = "using TrafficTft; using TrafficTft.Interactive; using TrafficTft.Reproductions;";
    private readonly CSharpKernel _csharp = new CSharpKernel().UseKernelHelpers();
    private readonly CompositeKernel _kernel;
    private readonly string _folder;

    public NotebookKernel(string folder)
    {
        Type[] referenced =
        [
            typeof(TrafficData),
            typeof(Notebook),
            typeof(Simulation.ClosedLoop),
            typeof(DataFrame),
            typeof(Microsoft.ML.IDataView),
            typeof(GenericChart),
            typeof(DynamicObj.DynamicObj),
            typeof(Microsoft.FSharp.Core.Unit),
            typeof(TorchSharp.Scalar),
        ];
        _csharp.AddAssemblyReferences(referenced.Select(type => type.Assembly.Location));
        _kernel = new CompositeKernel { _csharp }.UseImportMagicCommand();
        (_kernel.DefaultKernelName, _folder) = (_csharp.Name, folder);
    }

    /// <summary>Runs a cell, and returns its outputs in Jupyter's form with the error that ended it, if any.</summary>
    public async Task<(JsonArray Outputs, string? Error)> RunAsync(string source, CancellationToken cancellation)
    {
        string code = Import()
            .Replace(source, import =>
                Path.GetFileName(import.Groups[1].Value) == "setup.dib"
                    ? Usings
                    : $"#!import \"{Path.GetFullPath(import.Groups[1].Value, _folder)}\""
            );
        var events = new List<KernelEvent>();
        using (_kernel.KernelEvents.Subscribe(events.Add))
        {
            await _kernel.SendAsync(new SubmitCode(code), cancellation);
        }

        cancellation.ThrowIfCancellationRequested();
        return CellOutputs.Of(events);
    }

    /// <summary>Gives a declared variable another value, read as the variable's own type. The value never becomes code.</summary>
    public void Set(string name, string text)
    {
        var variable = _csharp.ScriptState.GetVariable(name)
            ?? throw new BadInputException($"The cell tagged 'parameters' declares no variable '{name}'.");
        try
        {
            variable.Value = variable.Type.IsEnum
                ? Enum.Parse(variable.Type, text, ignoreCase: true)
                : Convert.ChangeType(text, variable.Type, CultureInfo.InvariantCulture);
        }
        catch (Exception error) when (error is FormatException or InvalidCastException or OverflowException or ArgumentException)
        {
            throw new BadInputException(
                $"The parameter {name} takes a value of the type {variable.Type.Name}, and '{text}' is not one.",
                error
            );
        }
    }

    public void Dispose()
    {
        _kernel.Dispose();
        _csharp.Dispose();
    }

    [GeneratedRegex("""^#!import\s+"?([^"\r\n]+?)"?\s*$""", RegexOptions.Multiline)]
    private static partial Regex Import();
}

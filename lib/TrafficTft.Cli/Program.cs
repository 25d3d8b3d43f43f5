using System.Collections.Concurrent;
using System.CommandLine;
using System.Globalization;
using TrafficTft;
using TrafficTft.Cli;

// Options are read, and results written, the same in every locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;

RootCommand root = CommandLine.Root();
var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
ParseResult parsed = root.Parse(args, configuration);
parsed = ReadyModel.IsLeftOut(parsed) ? root.Parse(ReadyModel.NamedIn(args, parsed), configuration) : parsed;
if (Usage.FaultOf(parsed) is { } fault)
{
    Terminal.Error(fault);
    return ExitCodes.BadInput;
}

try
{
    if (parsed.GetValue(CommandLine.Threads) is { } threads)
    {
        Parallelism.Threads = threads;
    }

    // A file that is open elsewhere does not stop the other outputs. It still fails the command, as a script would read the old one.
    var locked = new ConcurrentQueue<LockedFile>();
    using IDisposable tolerance = LockedFiles.Tolerate(locked.Enqueue);
    int exitCode = await parsed.InvokeAsync(
        new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(10),
        }
    );
    foreach (LockedFile file in locked.Distinct())
    {
        Terminal.Error(file.ToString());
    }

    return locked.IsEmpty ? exitCode : ExitCodes.Failed;
}
catch (Exception error)
{
    return ExitCodes.Report(error);
}

using System.CommandLine;
using System.Globalization;
using TrafficTft.Cli;

// Options are read, and results written, the same in every locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;

ParseResult parsed = CommandLine
    .Root()
    .Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
if (Usage.FaultOf(parsed) is { } fault)
{
    Terminal.Error(fault);
    return ExitCodes.BadInput;
}

try
{
    if (parsed.GetValue(CommandLine.Threads) is { } threads)
    {
        TrafficTft.Parallelism.Threads = threads;
    }

    return await parsed.InvokeAsync(
        new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(10),
        }
    );
}
catch (Exception error)
{
    return ExitCodes.Report(error);
}

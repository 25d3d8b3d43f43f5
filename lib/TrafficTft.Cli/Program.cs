using System.CommandLine;
using System.Globalization;
using TrafficTft.Cli;

// Options are read, and results written, the same in every locale.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;

ParseResult parsed = CommandLine.Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
{
    Terminal.Error($"{parsed.Errors[0].Message} Add --help to see the usage.");
    return ExitCodes.BadInput;
}

try
{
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

using System.CommandLine;

namespace TrafficTft.Cli;

internal static class KernelCommand
{
    public static Command Create()
    {
        Command install = new Command("install", "Install the C# kernel for this user, and register it with Jupyter.")
        {
            CommandLine.Json,
        }.Does(
            (parsed, cancellation) =>
            {
                KernelInstaller.Install(cancellation);
                string folder = Path.GetDirectoryName(JupyterKernel.SpecFile)!;
                CommandLine.Report(parsed, new { Kernel = folder }, $"The kernel is registered in {folder}");
            }
        );
        return new Command("kernel", "Set up the kernel that runs the notebooks in Jupyter.") { install };
    }
}

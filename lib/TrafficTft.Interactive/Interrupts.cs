using System.Runtime.InteropServices;
using Microsoft.DotNet.Interactive;
using Microsoft.Win32.SafeHandles;

namespace TrafficTft.Interactive;

/// <summary>Lets a notebook's stop button end the library's work in the running cell. The kernel itself has no way to do that.</summary>
internal static class Interrupts
{
    private static readonly Lock Gate = new();

    /// <summary>Held for as long as the kernel lives.</summary>
    private static object? s_listener;
    private static KernelInvocationContext? s_cell;
    private static CancellationTokenSource? s_source;

    /// <summary>SIGURG, which the registered kernel's shell sends for an interrupt. A process that does not listen ignores it.</summary>
    private static PosixSignal Urgent => (PosixSignal)(OperatingSystem.IsLinux() ? 23 : 16);

    public static void Listen()
    {
        if (KernelInvocationContext.Current is not null)
        {
            s_listener ??= OperatingSystem.IsWindows() ? ListenForEvent() : PosixSignalRegistration.Create(Urgent, _ => Stop());
            Cores.Interruption = TokenOfCell;
        }
    }

    /// <summary>On Windows, Jupyter hands the kernel an event that it sets for each interrupt.</summary>
    private static RegisteredWaitHandle? ListenForEvent()
    {
        if (!nint.TryParse(Folders.Variable("JPY_INTERRUPT_EVENT"), out nint handle))
        {
            return null;
        }

        var interrupted = new AutoResetEvent(false) { SafeWaitHandle = new SafeWaitHandle(handle, ownsHandle: false) };
        return ThreadPool.RegisterWaitForSingleObject(
            interrupted,
            (_, _) => Stop(),
            null,
            Timeout.Infinite,
            executeOnlyOnce: false
        );
    }

    /// <summary>One token for each cell, so that an interrupt stops the rest of that cell and nothing after it.</summary>
    private static CancellationToken TokenOfCell()
    {
        if (KernelInvocationContext.Current is not { } cell)
        {
            return CancellationToken.None;
        }

        lock (Gate)
        {
            if (cell != s_cell || s_source is null)
            {
                s_cell = cell;

                // VS Code cancels the cell's own token.
                s_source = CancellationTokenSource.CreateLinkedTokenSource(cell.CancellationToken);
            }

            return s_source.Token;
        }
    }

    private static void Stop()
    {
        lock (Gate)
        {
            s_source?.Cancel();
        }
    }
}

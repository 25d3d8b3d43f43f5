using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace TrafficTft.Simulation;

/// <summary>A running SUMO with our connection to it. SUMO ends by itself when that closes, so a crash of ours leaves none behind.</summary>
internal sealed class SumoProcess : IDisposable
{
    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(2);

    private readonly Process _process;
    private readonly Task<string> _messages;
    private readonly Socket _socket;

    /// <exception cref="BadInputException">SUMO is absent, or refuses its input.</exception>
    public SumoProcess(string folder, IEnumerable<string> arguments, CancellationToken cancellation)
    {
        int port = FreePort();
        _process = SumoPrograms.Start(
            "sumo",
            folder,
            [.. arguments, "--remote-port", Csv.Number(port), "--no-step-log", "--no-warnings"]
        );
        _messages = _process.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            _socket = Connect(port, cancellation);
            Client = new(new NetworkStream(_socket));
        }
        catch
        {
            End();
            throw;
        }
    }

    public TraciClient Client { get; }

    /// <summary>Lets SUMO finish its output files.</summary>
    public void Finish()
    {
        Client.Close();
        _process.WaitForExit();
    }

    /// <summary>What to throw once the connection has broken.</summary>
    public Exception Failure(Exception? cause)
    {
        string errors = _process.WaitForExit(TimeSpan.FromSeconds(5)) ? SumoPrograms.ErrorsIn(_messages.Result) : "";
        return errors.Length > 0
            ? new BadInputException($"SUMO stopped. {errors}", cause)
            : new IOException("SUMO ended before the simulation did, and gave no reason.", cause);
    }

    public void Dispose()
    {
        _socket.Dispose();
        End();
    }

    private static int FreePort()
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    /// <summary>SUMO listens only until its one client has come, so this tries often.</summary>
    private Socket Connect(int port, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            try
            {
                socket.Connect(IPAddress.Loopback, port);
                return socket;
            }
            catch (SocketException error)
            {
                socket.Dispose();
                cancellation.ThrowIfCancellationRequested();
                if (_process.WaitForExit(TimeSpan.FromMilliseconds(5)) || Stopwatch.GetElapsedTime(start) > LongestStart)
                {
                    throw Failure(error);
                }
            }
        }
    }

    private void End()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}

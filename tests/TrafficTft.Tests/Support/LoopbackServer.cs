using System.Net;
using System.Net.Sockets;
using System.Text;

namespace TrafficTft.Tests;

/// <summary>Answers every request on 127.0.0.1 with the same bytes, which may stop short of the length that it announces.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();

    public LoopbackServer(byte[] body, int status = 200, int? announced = null, bool stalls = false)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using TcpClient client = await _listener.AcceptTcpClientAsync(_stop.Token);
                using var request = new StreamReader(client.GetStream());
                Paths.Add((await request.ReadLineAsync())!.Split(' ')[1]);
                while (!string.IsNullOrEmpty(await request.ReadLineAsync())) { }

                await client
                    .GetStream()
                    .WriteAsync(
                        Encoding.ASCII.GetBytes(
                            $"HTTP/1.1 {status} X\r\nContent-Length: {announced ?? body.Length}\r\nConnection: close\r\n\r\n"
                        )
                    );
                await client.GetStream().WriteAsync(body);
                await Task.Delay(stalls ? Timeout.Infinite : 0, _stop.Token);
            }
        });
    }

    public List<string> Paths { get; } = [];

    public string Address => $"http://127.0.0.1:{((IPEndPoint)_listener.LocalEndpoint).Port}";

    /// <summary>A port of ours that is bound and never listens, which stands for having no network.</summary>
    public static string ClosedAddress() => $"http://127.0.0.1:{((IPEndPoint)Closed.LocalEndPoint!).Port}";

    private static Socket Closed { get; } = Bind();

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _listener.Dispose();
    }

    private static Socket Bind()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}

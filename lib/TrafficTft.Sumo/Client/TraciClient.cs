using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace TrafficTft.Simulation;

/// <summary>A value that SUMO can be asked for, by TraCI's codes of its command and variable.</summary>
internal readonly record struct Question(byte Command, byte Variable, string Subject = "")
{
    public static Question StepLength => new(0xAB, 0x7B);

    /// <summary>The vehicles that are on the road, or still to come.</summary>
    public static Question VehiclesLeft => new(0xAB, 0x7D);

    /// <summary>Those that were on a loop during the last step.</summary>
    public static Question VehiclesOn(string loop) => new(0xA0, 0x12, loop);

    public static Question PhaseOf(string signal) => new(0xA2, 0x28, signal);
}

/// <summary>
/// The few commands of SUMO's protocol, TraCI, that the loop needs. A message is its length and some commands. Each command is its
/// length, its code and its content, and each is answered with a status. Numbers are big-endian.
/// </summary>
internal sealed class TraciClient(Stream stream)
{
    private const byte StepCommand = 0x02;
    private const byte CloseCommand = 0x7F;
    private const byte SetSignalCommand = 0xC2;
    private const byte PhaseDurationVariable = 0x24;
    private const byte IntegerType = 0x09;
    private const byte DoubleType = 0x0B;
    private const byte StringsType = 0x0E;

    private readonly ArrayBufferWriter<byte> _commands = new();
    private byte[] _reply = [];
    private int _position;

    /// <summary>Each answer is an int, a double or an array of strings.</summary>
    /// <exception cref="BadInputException">SUMO knows no such loop or signal.</exception>
    public object[] Ask(IReadOnlyList<Question> questions)
    {
        foreach (Question question in questions)
        {
            Add(question.Command, [question.Variable, .. Encoded(question.Subject)]);
        }

        Exchange();
        return [.. questions.Select(_ => ReadAnswer())];
    }

    /// <summary>Sets how much longer some signals' current phases last, and then simulates one step.</summary>
    public void Step(IReadOnlyList<(string Signal, double Seconds)> durations)
    {
        foreach ((string signal, double seconds) in durations)
        {
            Add(SetSignalCommand, [PhaseDurationVariable, .. Encoded(signal), DoubleType, .. Encoded(seconds)]);
        }

        // The target time 0 stands for one step.
        Add(StepCommand, Encoded(0.0));
        Exchange();
        for (int command = 0; command <= durations.Count; command++)
        {
            ReadStatus();
        }
    }

    public void Close()
    {
        Add(CloseCommand, []);
        Exchange();
    }

    private static byte[] Encoded(int number)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(bytes, number);
        return bytes;
    }

    private static byte[] Encoded(double number)
    {
        var bytes = new byte[sizeof(double)];
        BinaryPrimitives.WriteDoubleBigEndian(bytes, number);
        return bytes;
    }

    private static byte[] Encoded(string text) => [.. Encoded(Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];

    /// <summary>In the long form, where a zero is followed by a length of four bytes.</summary>
    private void Add(byte command, byte[] content) =>
        _commands.Write<byte>([0, .. Encoded(2 + sizeof(int) + content.Length), command, .. content]);

    private void Exchange()
    {
        stream.Write([.. Encoded(sizeof(int) + _commands.WrittenCount), .. _commands.WrittenSpan]);
        _commands.ResetWrittenCount();
        Span<byte> length = stackalloc byte[sizeof(int)];
        stream.ReadExactly(length);
        _reply = new byte[BinaryPrimitives.ReadInt32BigEndian(length) - sizeof(int)];
        stream.ReadExactly(_reply);
        _position = 0;
    }

    private ReadOnlySpan<byte> Take(int bytes)
    {
        _position += bytes;
        return _reply.AsSpan(_position - bytes, bytes);
    }

    private int ReadInteger() => BinaryPrimitives.ReadInt32BigEndian(Take(sizeof(int)));

    private string ReadString() => Encoding.UTF8.GetString(Take(ReadInteger()));

    /// <summary>Passes over a command's length and code.</summary>
    private void SkipHeading() => Take(Take(1)[0] == 0 ? sizeof(int) + 1 : 1);

    private void ReadStatus()
    {
        SkipHeading();
        bool isDone = Take(1)[0] == 0;
        string complaint = ReadString();
        BadInputException.ThrowUnless(
            isDone,
            isDone ? "" : $"SUMO says: {complaint.TrimEnd('.')}. Check the table of detectors against the configuration."
        );
    }

    private object ReadAnswer()
    {
        ReadStatus();

        // The answer repeats the question's variable and subject.
        SkipHeading();
        Take(1);
        Take(ReadInteger());
        return Take(1)[0] switch
        {
            IntegerType => (object)ReadInteger(),
            DoubleType => BinaryPrimitives.ReadDoubleBigEndian(Take(sizeof(double))),
            StringsType => Enumerable.Range(0, ReadInteger()).Select(_ => ReadString()).ToArray(),
            var type => throw new InvalidDataException($"SUMO answered with the unknown type {type}."),
        };
    }
}

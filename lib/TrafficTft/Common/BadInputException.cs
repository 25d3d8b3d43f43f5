namespace TrafficTft;

/// <summary>Data, a file or an option that cannot be used. The message gives the cause and the remedy.</summary>
public class BadInputException : Exception
{
    /// <summary>Creates the exception from a message meant for the user.</summary>
    public BadInputException(string message, Exception? innerException = null)
        : base(message, innerException) { }

    /// <summary>A flag names a column that the table lacks.</summary>
    internal bool IsAbsentColumn { get; init; }

    /// <summary>The file holds no readings by time at all, so beside other tables it is taken for a note.</summary>
    internal bool HoldsNoReadings { get; private init; }

    internal static BadInputException NoReadings(BadInputException cause) => new(cause.Message) { HoldsNoReadings = true };

    internal static void ThrowUnless([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new BadInputException(message);
        }
    }
}

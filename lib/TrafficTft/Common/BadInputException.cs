namespace TrafficTft;

/// <summary>Data, a file or an option that cannot be used. The message gives the cause and the remedy.</summary>
public class BadInputException : Exception
{
    /// <summary>Creates the exception from a message meant for the user.</summary>
    public BadInputException(string message, Exception? innerException = null)
        : base(message, innerException) { }

    internal static void ThrowUnless([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new BadInputException(message);
        }
    }
}

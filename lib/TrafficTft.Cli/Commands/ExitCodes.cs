namespace TrafficTft.Cli;

internal static class ExitCodes
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Drift = 3;

    /// <summary>Prints one message, with a stack trace only for what must be a fault of ours.</summary>
    public static int Report(Exception error)
    {
        Terminal.Error(
            error switch
            {
                OperationCanceledException => "Stopped.",
                OutOfMemoryException =>
                    "There is not enough memory for this. Use fewer sensors, a shorter period or a smaller model.",
                BadInputException
                or TrainingDivergedException
                or IOException
                or UnauthorizedAccessException
                or DllNotFoundException => error.Message,
                _ => error.ToString(),
            }
        );
        return error is BadInputException ? BadInput : Failed;
    }
}

namespace TrafficTft.Cli;

/// <summary>Runs training that keeps a checkpoint beside its output, and tells the user of it.</summary>
internal static class Resumable
{
    public static TResult Run<TResult>(string output, Func<ProgressBars, TResult> train)
    {
        if (Checkpoint.AnyAt(output))
        {
            Terminal.Note(
                "There is a checkpoint beside the output. Training resumes from it if the data and options are the same."
            );
        }

        try
        {
            return ProgressBars.Show(train);
        }
        catch (OperationCanceledException) when (Checkpoint.AnyAt(output))
        {
            Terminal.Note("A checkpoint is saved beside the output. Run the same command to resume.");
            throw;
        }
    }
}

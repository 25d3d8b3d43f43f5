namespace TrafficTft.Cli;

internal static class Assignments
{
    /// <summary>Reads the values of a repeatable name=value flag. The last value for a name counts.</summary>
    public static Dictionary<string, string> Parse(IEnumerable<string>? assignments, string flag)
    {
        var values = new Dictionary<string, string>();
        foreach (string assignment in assignments ?? [])
        {
            string[] parts = assignment.Split('=', 2);
            BadInputException.ThrowUnless(parts is [{ Length: > 0 }, _], $"{flag} takes name=value, not '{assignment}'.");
            values[parts[0].Trim()] = parts[1];
        }

        return values;
    }
}

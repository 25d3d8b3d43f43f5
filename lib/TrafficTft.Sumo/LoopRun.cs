namespace TrafficTft.Simulation;

/// <summary>Steps one simulation: it counts the vehicles that reach each loop, and gives each green its length as it begins.</summary>
internal sealed class LoopRun
{
    /// <summary>After the last step, the roads get at most so long to empty.</summary>
    private static readonly TimeSpan LongestEmptying = TimeSpan.FromHours(1);

    private readonly TraciClient _sumo;
    private readonly Scenario _scenario;
    private readonly LiveSession _session;
    private readonly ISignalController? _controller;
    private readonly CancellationToken _cancellation;
    private readonly (string Sensor, string Id)[] _loops;
    private readonly Question[] _questions;
    private readonly double _tickSeconds;

    /// <summary>By loop, the vehicles that were on it at the last tick.</summary>
    private readonly string[][] _onLoops;

    /// <summary>By junction.</summary>
    private readonly int[] _phases;

    private readonly Dictionary<(string Signal, int Phase), double> _greens = [];
    private readonly List<(string Signal, double Seconds)> _durations = [];

    public LoopRun(
        TraciClient sumo,
        Scenario scenario,
        LiveSession session,
        ISignalController? controller,
        CancellationToken cancellation
    )
    {
        _sumo = sumo;
        _scenario = scenario;
        _session = session;
        _controller = controller;
        _cancellation = cancellation;
        IEnumerable<Approach> approaches = scenario
            .Junctions.SelectMany(junction => junction.Phases)
            .SelectMany(phase => phase.Approaches);
        _loops = [.. approaches.SelectMany(approach => approach.Loops, (approach, loop) => (approach.Sensor, loop)).Distinct()];
        _questions =
        [
            .. _loops.Select(loop => Question.VehiclesOn(loop.Id)),
            .. scenario.Junctions.Select(junction => Question.PhaseOf(junction.Name)),
        ];
        _onLoops = [.. _loops.Select(_ => Array.Empty<string>())];
        _phases = [.. scenario.Junctions.Select(_ => -1)];
        _tickSeconds = (double)sumo.Ask([Question.StepLength])[0];
    }

    public void Run()
    {
        int TicksIn(TimeSpan span) => (int)Math.Round(span.TotalSeconds / _tickSeconds);
        for (int step = 0; step < _scenario.Steps; step++)
        {
            Plan();
            Dictionary<string, int> counts = _scenario.History.Sensors.ToDictionary(sensor => sensor, _ => 0);
            for (int tick = TicksIn(_session.Data.Times.Step); tick > 0; tick--)
            {
                Tick(counts);
            }

            var time = Moment.At(_session.Data.Times, _session.Data.Steps);
            _session.Add(counts.Select(count => time.ReadingOf(count.Key, count.Value)));
        }

        for (int tick = TicksIn(LongestEmptying); tick > 0 && (int)_sumo.Ask([Question.VehiclesLeft])[0] > 0; tick--)
        {
            Tick(counts: null);
        }
    }

    private void Plan()
    {
        foreach (Junction junction in _controller is null ? [] : _scenario.Junctions)
        {
            IReadOnlyList<double> greens = _controller!.Greens(junction, _session) ?? [];
            BadInputException.ThrowUnless(
                greens.Count == junction.Phases.Count && greens.All(seconds => seconds is >= 1 and <= 3600),
                $"The controller must give each of the {Words.Count(junction.Phases.Count, "phase")} of {junction.Name} from 1 to 3,600 seconds of green, and gave [{string.Join(", ", greens)}]."
            );
            foreach ((Phase phase, double seconds) in junction.Phases.Zip(greens))
            {
                _greens[(junction.Name, phase.Index)] = Math.Round(seconds);
            }
        }
    }

    private void Tick(Dictionary<string, int>? counts)
    {
        _cancellation.ThrowIfCancellationRequested();
        Cores.Interruption?.Invoke().ThrowIfCancellationRequested();
        _sumo.Step(_durations);
        _durations.Clear();
        object[] answers = _sumo.Ask(_questions);
        foreach ((int place, (string sensor, _)) in _loops.Index())
        {
            var present = (string[])answers[place];
            counts?[sensor] += present.Count(vehicle => !_onLoops[place].Contains(vehicle));
            _onLoops[place] = present;
        }

        foreach ((int place, Junction junction) in _scenario.Junctions.Index())
        {
            int phase = (int)answers[_loops.Length + place];
            if (phase != _phases[place] && _greens.TryGetValue((junction.Name, phase), out double seconds))
            {
                // The phase has lasted one tick by now.
                _durations.Add((junction.Name, seconds - _tickSeconds));
            }

            _phases[place] = phase;
        }
    }
}

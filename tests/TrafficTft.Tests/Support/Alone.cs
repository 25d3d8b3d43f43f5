namespace TrafficTft.Tests;

/// <summary>Tests that use TorchSharp's own operators, which are safe only while no other thread can start a collection.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public static class Alone
{
    public const string Name = "alone";
}

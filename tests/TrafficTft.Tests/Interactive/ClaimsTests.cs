using TrafficTft.Interactive;

namespace TrafficTft.Tests;

public sealed class ClaimsTests
{
    [Theory]
    [InlineData("held", true, true, true)]
    [InlineData("did not hold", false, false)]
    [InlineData("undecided: it held for 2 of 3 seeds", true, false, true)]
    public void A_claim_that_flips_with_the_seed_is_undecided(string verdict, params bool[] heldBySeed) =>
        Assert.Equal(verdict, new Claims().CheckEach("The claim", heldBySeed, $"evidence").Rows.Single().Verdict);
}

"""A short run of the simulation; docs/ledger.md has the long one."""

from tests.benchmarks.bench_ledger_years import simulate


def test_the_ledger_follows_the_claimable_total_from_below():
    claims = simulate(seed=0, years=8)
    assert (claims.balance <= claims.claimable).all()
    assert (claims.paid >= claims.balance).all()
    assert claims.credits.iloc[-1] > claims.balance.iloc[-1] > 0.6 * claims.truth.iloc[-1]

"""A computed column and a filter on a table in memory, by the faster of Polars' two engines."""

from common import Result, best_of, named
from reading import polars_checksum

ROUNDS = 12


def compute(library: str, file: str, case: str) -> Result:
    import polars
    from polars import col

    computed, delay, distance = col("computed"), col("delay"), col("distance")
    value, condition = {
        "ratio": (delay / distance, (computed > 0.01) & (distance > 200)),
        "cases": (polars.when(delay > 15).then(delay.log1p()).otherwise(0), distance.is_between(300, 1500)),
        "hour": (col("date").dt.hour(), col("origin").is_in(["ORD", "ATL", "DFW"]) & (computed >= 12)),
        "route": (polars.concat_str("origin", "destination", separator="-"), delay > 30),
        "routes": (polars.concat_str("origin", "destination", separator="-"), computed != "LAX-SFO"),
    }[case]
    query = polars.read_parquet(file).lazy().with_columns(computed=value).filter(condition)
    seconds, table = best_of(ROUNDS, lambda: query.collect(engine="in-memory"))
    streamed, _ = best_of(ROUNDS, lambda: query.collect(engine="streaming"))
    return Result(named(library), min(seconds, streamed), polars_checksum(table))

"""Reading a CSV file into memory. The checksum adds up every number, and the length of every text."""

from common import SCRATCH, Result, best_of, named


def read(library: str, file: str) -> Result:
    if library == "Polars":
        import polars
        from polars import selectors

        seconds, table = best_of(2, lambda: polars.read_csv(SCRATCH / file))
        totals = table.select(selectors.numeric().sum(), selectors.string().str.len_chars().sum()).row(0)
        return Result(named(library), seconds, sum(totals))
    import pandas

    seconds, table = best_of(2, lambda: pandas.read_csv(SCRATCH / file))
    texts = table.select_dtypes(exclude="number")
    return Result(named(library), seconds, table.select_dtypes("number").sum().sum() + sum(texts[name].str.len().sum() for name in texts))

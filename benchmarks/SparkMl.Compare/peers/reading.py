"""Reading a file into memory. The checksum adds up every number, and the length of every text."""

from typing import Any

from common import SCRATCH, Result, best_of, examples, named


def polars_checksum(table: Any) -> float:
    from polars import selectors

    return sum(table.select(selectors.numeric().cast(float).sum(), selectors.string().str.len_chars().sum()).row(0))


def write(library: str, data: str, file: str) -> Result:
    """A column per feature, as Polars writes it by default. Whole numbers are written as bytes."""
    import polars

    rows, _ = examples(data, "train")
    as_bytes = rows.astype("uint8")
    table = polars.from_numpy(as_bytes if (as_bytes == rows).all() else rows, orient="row")
    (table.write_csv if file.endswith(".csv") else table.write_parquet)(SCRATCH / file)
    return Result(library, 0, len(table))


def repeat_parquet(library: str, source: str, copies: int, file: str) -> Result:
    import polars

    polars.concat([polars.read_parquet(source)] * copies).write_parquet(file)
    return Result(library, 0, copies)


def parquet(library: str, file: str) -> Result:
    import polars

    seconds, table = best_of(2, lambda: polars.read_parquet(file))
    return Result(named(library), seconds, polars_checksum(table))


def read(library: str, file: str) -> Result:
    if library == "Polars":
        import polars

        seconds, table = best_of(2, lambda: polars.read_csv(SCRATCH / file))
        return Result(named(library), seconds, polars_checksum(table))
    import pandas

    seconds, table = best_of(2, lambda: pandas.read_csv(SCRATCH / file))
    texts = table.select_dtypes(exclude="number")
    return Result(named(library), seconds, table.select_dtypes("number").sum().sum() + sum(texts[name].str.len().sum() for name in texts))

"""Times `sparkml` on a random table and on one ten times as long, and shows the peak memory.

Usage: python3 benchmarks/scale.py, after `dotnet build -c Release src/SparkMl.Cli`.
"""

import json
import pathlib
import random
import subprocess
import tempfile
import time

from cluster import SPARKML

ROWS, FEATURES = 100_000, 20
TRAINERS = ["pca:k=5", "knn", "logistic", "linear", "bayes:modelType=gaussian", "mlp:hidden=20,maxIter=20", "tree", "forest", "gbt"]


def write_table(path: pathlib.Path, rows: int) -> None:
    """Three classes. A block of random rows is repeated, which changes none of the work."""
    normal = random.Random(1).gauss
    block = [[normal(0, 1) for _ in range(FEATURES)] for _ in range(ROWS // 5)]
    text = "".join(f"{(row[0] > normal(0, 1)) + (row[1] > 0)},{','.join(f'{value:.3f}' for value in row)}\n" for row in block)
    path.write_text(f"label,{','.join(f'x{i}' for i in range(FEATURES))}\n" + text * (rows // len(block)))


def show(name: str, tables: list[pathlib.Path], *arguments: str) -> None:
    cells = []
    for table in tables:
        start = time.perf_counter()
        report = json.loads(subprocess.check_output([*SPARKML, *arguments, "--data", str(table), "--json"], stderr=subprocess.DEVNULL))
        cells += [f"{time.perf_counter() - start:.2f}", f"{report['peakMemoryBytes'] / 1e6:.0f}"]
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large, huge = (pathlib.Path(folder, f"{factor}.csv") for factor in (1, 10, 100))
        for table in (small, large, huge):
            write_table(table, ROWS * int(table.stem))
        model = f"{folder}/model.sparkml"
        print("| Job | Seconds | Peak MB | Seconds at 10 x | Peak MB at 10 x |\n| --- |" + " ---: |" * 4)
        for stage in TRAINERS:
            show(f"`fit --stage {stage}`", [small, large], "fit", "--stage", stage, "--model", model)
        show("`predict`", [large, huge], "predict", "--model", model, "--output", f"{folder}/scored.csv")
        show("`evaluate`", [large, huge], "evaluate", "--model", model)


if __name__ == "__main__":
    main()

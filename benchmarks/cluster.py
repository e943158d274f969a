"""Times `sparkml` jobs locally and on workers over loopback.

Usage: python3 benchmarks/cluster.py MNIST_FOLDER [JOB ...], after `dotnet build -c Release src/SparkMl.Cli`.
"""

import contextlib
import json
import pathlib
import random
import socket
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator

SPARKML = ["dotnet", str(pathlib.Path(__file__).parent.parent / "artifacts/bin/SparkMl.Cli/release/sparkml.dll")]
TRAINERS = {
    "knn": ["pca:k=50", "knn:k=5"],
    "logistic": ["logistic:maxIter=100"],
    "forest": ["forest:numTrees=100,maxDepth=10"],
    "linear": ["linear"],
    "bayes": ["bayes"],
    "mlp": ["mlp:maxIter=15"],
    "adam": ["mlp:solver=adam,maxIter=5"],
    "tree": ["tree:maxDepth=10"],
    "gbt": ["gbt:maxIter=5"],
}
VOTER = ["pca:k=50", "vote", "--member", "knn", "logistic", "forest"]
PARTITION_COUNTS = [1, 8, 128]
LAYOUTS = [(0, 2), (1, 2), (2, 1), (1, 1)]  # Workers and threads; no workers is the local engine.
TURNS = 3

Commands = list[list[str]]


def free_port() -> str:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return str(server.getsockname()[1])


@contextlib.contextmanager
def engine(workers: int, threads: int) -> Iterator[list[str]]:
    """Starts the workers, and gives the arguments that send a job to them."""
    ports = [(free_port(), free_port()) for _ in range(workers)]
    with contextlib.ExitStack() as running:
        for port, gateway in ports:
            arguments = ["worker", "--port", port, "--gateway-port", gateway, "--join", f"127.0.0.1:{ports[0][0]}"]
            worker = running.enter_context(subprocess.Popen([*SPARKML, *arguments, "--threads", str(threads)], stdout=subprocess.PIPE))
            running.callback(worker.kill)
            assert worker.stdout and worker.stdout.readline().startswith(b"ready")
        yield ["--cluster", f"127.0.0.1:{ports[0][1]}"] if workers else ["--threads", str(threads)]


def measure(arguments: list[str]) -> tuple[float, float]:
    """The seconds that a command spent on reading and on its stages, and the megabytes that it sent."""
    report = json.loads(subprocess.check_output([*SPARKML, *arguments, "--json"], stderr=subprocess.DEVNULL))
    seconds = sum(report.get(part, 0) for part in ("readSeconds", "featureSeconds", "searchSeconds"))
    seconds += sum(stage["seconds"] for stage in report.get("stages", []))
    return seconds, (report["bytesBroadcast"] + report["bytesExchanged"]) / 1e6


def jobs(mnist: str, folder: str) -> dict[str, Callable[[], Commands]]:
    """For each job, a function that prepares it and gives the commands to time."""
    train, test, model = f"{mnist}/train-images-idx3-ubyte.gz", f"{mnist}/t10k-images-idx3-ubyte.gz", f"{folder}/model.sparkml"

    def fit(stages: list[str]) -> list[str]:
        return ["fit", "--data", train, "--model", model, "--stage", *stages]

    def training(stages: list[str]) -> Callable[[], Commands]:
        return lambda: [fit(stages), ["evaluate", "--data", test, "--model", model]]

    def scoring(stages: list[str], *options: str) -> Callable[[], Commands]:
        def prepare() -> Commands:
            measure(fit(stages))
            return [["evaluate", "--data", train, "--model", model, *options]]

        return prepare

    def paths() -> Commands:
        edges, draw = pathlib.Path(folder, "edges.csv"), random.Random(1).randrange
        if not edges.exists():
            edges.write_text("".join(f"{draw(500_000)},{draw(500_000)},{draw(1, 100)}\n" for _ in range(4_000_000)))
        return [["paths", "--edges", str(edges), "--source", "1", "--output", f"{folder}/distances.csv"]]

    return {
        **{name: training(stages) for name, stages in TRAINERS.items()},
        "vote": scoring(VOTER),
        "paths": paths,
        **{f"knn-in-{count}": scoring(TRAINERS["knn"], "--partitions", str(count)) for count in PARTITION_COUNTS},
    }


def time(commands: Commands, where: list[str]) -> tuple[float, float]:
    """The median seconds, and the megabytes sent. The median leaves out the turn in which new workers compile."""
    turns = [[measure([*command, *where]) for command in commands] for _ in range(TURNS)]
    return statistics.median(sum(seconds for seconds, _ in turn) for turn in turns), sum(sent for _, sent in turns[0])


def main(mnist: str, *chosen: str) -> None:
    print("| Job | Local | 1 x 2 | 2 x 1 | 1 x 1 | 1 x 2 / local | 2 x 1 / local | Speed-up | MB sent |\n| --- |" + " ---: |" * 8)
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as running:
        engines = [running.enter_context(engine(*layout)) for layout in LAYOUTS]
        for name, prepare in jobs(mnist, folder).items():
            if not chosen or name in chosen:
                commands = prepare()
                (local, _), (wide, _), (pair, sent), (lone, _) = (time(commands, where) for where in engines)
                cells = [local, wide, pair, lone, wide / local, pair / local, lone / pair]
                print(f"| {name} | {' | '.join(f'{cell:.2f}' for cell in cells)} | {sent:.0f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

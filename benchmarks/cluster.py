"""Times `sparkml` jobs on MNIST, locally and on workers over loopback.

Usage: python3 benchmarks/cluster.py MNIST_FOLDER [JOB ...], after `dotnet build -c Release src/SparkMl.Cli`.
"""

import contextlib
import json
import pathlib
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator

SPARKML = ["dotnet", str(pathlib.Path(__file__).parent.parent / "artifacts/bin/SparkMl.Cli/release/sparkml.dll")]
JOBS = {
    "knn": ["pca:k=50", "knn:k=5"],
    "logistic": ["logistic:maxIter=100"],
    "forest": ["forest:numTrees=100,maxDepth=10"],
}
LAYOUTS = [(0, 2), (1, 2), (2, 1), (1, 1)]  # Workers and threads; no workers is the local engine.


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


def measure(*arguments: str) -> tuple[float, float]:
    """The seconds that a command spent on reading and on its stages, and the megabytes that it sent."""
    report = json.loads(subprocess.check_output([*SPARKML, *arguments, "--json"]))
    seconds = report["readSeconds"] + report["featureSeconds"] + sum(stage["seconds"] for stage in report["stages"])
    return seconds, (report["bytesBroadcast"] + report["bytesExchanged"]) / 1e6


def run(job: str, mnist: pathlib.Path, where: list[str], model: str) -> tuple[float, float]:
    stages = [word for stage in JOBS[job] for word in ("--stage", stage)]
    fit = measure("fit", "--data", str(mnist / "train-images-idx3-ubyte.gz"), *stages, "--model", model, *where)
    score = measure("evaluate", "--data", str(mnist / "t10k-images-idx3-ubyte.gz"), "--model", model, *where)
    return fit[0] + score[0], fit[1] + score[1]


def main(mnist: str, *jobs: str) -> None:
    print("| Job | Workers x threads | Seconds | Beside local | MB sent |\n| --- | --- | ---: | ---: | ---: |")
    local: dict[str, float] = {}
    for workers, threads in LAYOUTS:
        with engine(workers, threads) as where, tempfile.TemporaryDirectory() as folder:
            for job in jobs or JOBS:
                seconds, megabytes = run(job, pathlib.Path(mnist), where, f"{folder}/{job}.sparkml")
                ratio = seconds / local.setdefault(job, seconds)
                print(f"| {job} | {workers or 'local'} x {threads} | {seconds:.2f} | {ratio:.2f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

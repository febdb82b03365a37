"""`treeledger run`, with the time and the peak resident memory between its progress reports.

python -m tests.benchmarks.stages DIR prints each step as it ends, and at last all of them as JSON.
"""

import json
import sys
import threading
import time
from collections import defaultdict
from dataclasses import astuple, dataclass
from pathlib import Path

import psutil

from tests.benchmarks.measure import measure


@dataclass
class Cost:
    seconds: float = 0
    cpu_seconds: float = 0
    peak_mb: float = 0

    def __add__(self, other):
        peak_mb = max(self.peak_mb, other.peak_mb)
        return Cost(self.seconds + other.seconds, self.cpu_seconds + other.cpu_seconds, peak_mb)

    def line(self, name):
        return f"  {name:<46}{self.seconds:7.1f} s{self.cpu_seconds:7.1f} s CPU{self.peak_mb:7.0f} MB"


def cost_of(run):
    return Cost(run.seconds, run.cpu_seconds, run.peak_mb)


def run_by_stage(folder):
    """The cost of each stage of a run in a new process, and of the whole. dbt's nodes are summed by subject."""
    from dagster_project.project.dbt.workspace import parsed_manifest

    subjects = {
        f"dbt: {node['name'][:40]}": f"dbt {'seeds' if node['resource_type'] == 'seed' else node['fqn'][1]}"
        for node in parsed_manifest()["nodes"].values()
    }
    run, stages = measure("-m", "tests.benchmarks.stages", folder), defaultdict(Cost)
    for label, cost in json.loads(run.output).items():
        stages[subjects.get(label, label)] += Cost(*cost)
    return dict(stages), cost_of(run)


def print_costs(costs):
    print("\n".join(cost.line(name) for name, cost in costs.items()), flush=True)


def _run(folder):
    from dagster_project.cli.pipeline import run_project
    from dagster_project.project.folder import ProjectFolder

    costs, step, began = defaultdict(Cost), "Starting", (time.perf_counter(), time.process_time())
    process = psutil.Process()

    def progress(label, *_):
        nonlocal step, began
        if label != step:
            now = time.perf_counter(), time.process_time()
            costs[step] += Cost(now[0] - began[0], now[1] - began[1])
            if now[0] - began[0] > 3:
                print(costs[step].line(step), file=sys.stderr, flush=True)
            step, began = label, now

    def watch():
        while True:
            cost = costs[step]
            cost.peak_mb = max(cost.peak_mb, process.memory_info().rss / 2**20)
            time.sleep(0.05)

    threading.Thread(target=watch, daemon=True).start()
    run_project(ProjectFolder(Path(folder)), force=True, progress=progress)
    progress("")
    print(json.dumps({label: astuple(cost) for label, cost in list(costs.items()) if label}))


if __name__ == "__main__":
    _run(sys.argv[1])

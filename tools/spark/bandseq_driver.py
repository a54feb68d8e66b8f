"""The PySpark driver: takes orders from bandseq, and runs each task as a Spark job.

Usage: spark-submit bandseq_driver.py <socket> <folder>
src/runtime/spark/protocol.ts defines the orders and notices.
"""

from __future__ import annotations

import json
import os
import re
import socket
import sys
import threading
import time
import traceback
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from operator import itemgetter
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from pyspark import RDD, Broadcast, SparkContext, StorageLevel

from bandseq_executor import Piece, Record, Stage, cut_runs, run_task, without_runs
from bandseq_frames import write_message

Order = dict[str, Any]

# The JVM holds a whole broadcast in its heap while it makes it, and can spill it only then.
PART_BYTES = 16 << 20
# A thread waits for each job. bandseq limits the jobs in flight, so this is never reached.
MOST_JOBS = 1 << 16
LONGEST_CAUSE = 300


def cause_of(error: BaseException) -> str:
    """One line from a failure, which may wrap a Python traceback in a Java one."""
    text = str(error)
    raised = re.findall(r"^\w*(?:Error|Exception): (.+)", text, re.MULTILINE)
    thrown = re.findall(r"^: [\w.$]+: (.+)", text, re.MULTILINE)
    return str([*raised[-1:], *thrown, *text.splitlines(), repr(error)][0])[:LONGEST_CAUSE]


class Link:
    def __init__(self, address: str) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(address)
        self.lock = threading.Lock()
        self.orders: SimpleQueue[Order] = SimpleQueue()

    def tell(self, **notice: object) -> None:
        with self.lock:
            self.socket.sendall(json.dumps(notice).encode() + b"\n")

    def listen(self) -> None:
        """Ends the driver, and so the JVM, as soon as bandseq is gone."""
        try:
            for line in self.socket.makefile("rb"):
                self.orders.put(json.loads(line))
        finally:
            os._exit(1)

    def guard(self, work: Callable[[], None]) -> None:
        try:
            work()
        except Exception as error:
            traceback.print_exc()
            self.tell(fatal=cause_of(error))


@dataclass
class Shuffle:
    """Runs on the executors' disks, and what Spark needs to make lost ones again."""

    runs: list[RDD[Record]] = field(default_factory=list)
    sources: list[Broadcast[Any]] = field(default_factory=list)


class Driver:
    def __init__(self, link: Link, folder: Path) -> None:
        self.link = link
        self.folder = folder
        self.spark = SparkContext()
        for module in ("bandseq_frames.py", "bandseq_executor.py"):
            self.spark.addPyFile(str(Path(__file__).with_name(module)))
        self.no_pieces: RDD[Piece] = self.spark.parallelize([], 1)
        self.stages: dict[int, tuple[Stage, RDD[Piece]]] = {}
        self.shuffles: defaultdict[int, Shuffle] = defaultdict(Shuffle)
        self.shipped: dict[str, str] = {}
        self.jobs = ThreadPoolExecutor(MOST_JOBS)
        self.is_preparing = False
        self.is_stopping = False

    def serve(self) -> None:
        threading.Thread(target=self.link.guard, args=[self.report], daemon=True).start()
        actions = {"start": self.start, "run": self.run, "end": self.end, "drop": self.drop}
        while (order := self.link.orders.get())["do"] != "stop":
            with self.preparing():
                actions[order["do"]](order)
        self.is_stopping = True
        self.spark.stop()

    @contextmanager
    def preparing(self) -> Iterator[None]:
        self.is_preparing = True
        yield
        self.is_preparing = False

    def report(self) -> None:
        tracker = self.spark.statusTracker()
        while not self.is_stopping:
            stages = map(tracker.getStageInfo, tracker.getActiveStageIds())
            busy = self.is_preparing or any(stage and stage.numActiveTasks for stage in stages)
            self.link.tell(slots=self.spark.defaultParallelism, busy=busy)
            time.sleep(1)

    def take(self, name: str) -> bytes:
        data = (self.folder / name).read_bytes()
        (self.folder / name).unlink()
        return data

    def ship(self, folder: str) -> str:
        """Spark unpacks an archive once for each executor."""
        if folder not in self.shipped:
            name = self.shipped[folder] = f"bandseq-folder-{len(self.shipped)}"
            path = self.folder / f"{name}.zip"
            with zipfile.ZipFile(path, "w", strict_timestamps=False) as archive:
                for parent, _, files in os.walk(folder, followlinks=True):
                    for file in (Path(parent, file) for file in files):
                        archive.write(file, file.relative_to(folder))
            self.spark.addArchive(f"{path.absolute().as_uri()}#{name}")
        return self.shipped[folder]

    def broadcast_inputs(self, names: list[str]) -> list[Broadcast[list[bytes]]]:
        """Unlike a parallelized list, a broadcast lives in a file."""
        parts = []
        part: list[bytes] = []
        for name in names:
            part.append(self.take(name))
            if name == names[-1] or sum(map(len, part)) >= PART_BYTES:
                parts.append(self.spark.broadcast(part))
                part = []
        return parts

    def start(self, order: Order) -> None:
        head = order["head"]
        shipped = {path: self.ship(path) for path, there in head["folders"].items() if not there}
        stage = Stage(
            order["stage"], head, self.spark.broadcast(self.take(order["setup"])), shipped
        )
        pieces = self.no_pieces
        if "into" in head:
            self.shuffles[head["into"]].sources.append(stage.setup)
        if ranges := order.get("ranges"):
            runs = self.spark.union(self.shuffles[head["from"]].runs or [self.spark.emptyRDD()])
            cut = runs.mapPartitions(partial(cut_runs, ranges))
            pieces = cut.repartitionAndSortWithinPartitions(len(ranges), itemgetter(0))
        self.stages[stage.number] = stage, pieces

    def run(self, order: Order) -> None:
        stage, pieces = self.stages[order["stage"]]
        parts = self.broadcast_inputs(order["inputs"])
        records = pieces.mapPartitions(partial(run_task, stage, order["task"], parts))
        if "into" in stage.head:
            shuffle = self.shuffles[stage.head["into"]]
            shuffle.runs.append(records.persist(StorageLevel.DISK_ONLY))
            shuffle.sources += parts
        self.jobs.submit(self.collect, order, stage, records, parts)

    def collect(
        self, order: Order, stage: Stage, records: RDD[Record], parts: list[Broadcast[list[bytes]]]
    ) -> None:
        try:
            title = f"{stage.head['name']} {order['position'] + 1}"
            self.spark.setJobGroup(str(stage.number), title)
            partition = order["position"] if "from" in stage.head else 0
            results = self.spark.runJob(records, without_runs, [partition])
            with (self.folder / order["outputs"]).open("wb") as outputs:
                for _, reply in results:
                    write_message(outputs, reply)
            for part in parts:
                if "into" in stage.head:
                    part.unpersist()
                else:
                    part.destroy()
            self.link.tell(task=order["task"])
        except Exception as error:
            traceback.print_exc()
            self.link.tell(task=order["task"], error=cause_of(error))

    def end(self, order: Order) -> None:
        stage, _ = self.stages.pop(order["stage"])
        self.spark.cancelJobGroup(str(stage.number))
        if "into" not in stage.head:
            stage.setup.destroy()

    def drop(self, order: Order) -> None:
        shuffle = self.shuffles.pop(order["shuffle"], Shuffle())
        for runs in shuffle.runs:
            runs.unpersist()
        for source in shuffle.sources:
            source.destroy()


def main(address: str, folder: str) -> None:
    link = Link(address)
    threading.Thread(target=link.listen, daemon=True).start()
    link.guard(lambda: Driver(link, Path(folder)).serve())
    # Threads may still wait for cancelled jobs.
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])

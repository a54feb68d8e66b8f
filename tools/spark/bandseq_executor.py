"""What a Spark task does: feed a Node process, and cut binned runs for the shuffle.

src/runtime/spark/protocol.ts defines the messages.
"""

from __future__ import annotations

import json
import os
import shutil
import socket
import subprocess
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import Any, TypeVar

from pyspark import Broadcast, SparkFiles

from bandseq_frames import Message, read_message, write_message

T = TypeVar("T")

# A reply, after the number of the task that made it.
Record = tuple[int, Message]
# For each task, the bins [from, to) of each input.
Ranges = list[list[list[int]]]
# Bytes under (reading task, its input, writing task, group of its runs), which sorts them.
Piece = tuple[tuple[int, int, int, int], bytes]

INPUTS_AT_ONCE = 16
# Runs whose slices are joined before the shuffle, which is slow with tiny records.
RUNS_AT_ONCE = 32


@dataclass(frozen=True)
class Stage:
    number: int
    head: dict[str, Any]
    setup: Broadcast[bytes]
    # The name of each shipped folder among Spark's files.
    shipped: dict[str, str]


class NotInstalledError(Exception):
    """This node lacks Node or bandseq."""


def groups_of(items: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(items)
    while group := list(islice(rest, size)):
        yield group


def failure_of(reply: Message) -> dict[str, str] | None:
    failure: dict[str, str] | None = json.loads(reply[0]).get("failure")
    return failure


def is_run(reply: Message) -> bool:
    return bool(json.loads(reply[0]).get("isRun"))


def node_command(head: dict[str, Any]) -> list[str]:
    node = shutil.which(head["node"]) or shutil.which("node")
    entries = [Path(head["entry"])]
    if command := shutil.which("bandseq"):
        entries.append(Path(command).resolve().parent / "../runtime/spark/executor-main.js")
    entry = next((path for path in entries if path.is_file()), None)
    if node and entry:
        return [node, str(entry)]
    raise NotInstalledError(
        f"the Spark node {socket.gethostname()} has no {'bandseq' if node else 'Node'}; install "
        f"Node and bandseq {head['version']} on every node, on the executors' PATH"
    )


class NodeProcess:
    """Runs one stage. Spark keeps a Python worker between tasks, and the worker keeps this."""

    current: NodeProcess | None = None

    def __init__(self, stage: Stage) -> None:
        self.stage = stage.number
        command = node_command(stage.head)
        ours, theirs = socket.socketpair()
        with ours, theirs:
            # Node reads without an event loop, whatever timeout Spark has made the default.
            ours.setblocking(True)
            theirs.setblocking(True)
            self.process = subprocess.Popen(
                [*command, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=[theirs.fileno()],
            )
            self.link = ours.makefile("rwb")

    def ask(self, head: dict[str, Any], frames: Message, results: int) -> Iterator[Message]:
        """Raises, so that Spark tries the task again, if the process dies."""
        try:
            write_message(self.link, [json.dumps(head).encode(), *frames])
            while results > 0:
                reply = read_message(self.link)
                yield reply
                if not is_run(reply):
                    results = 0 if failure_of(reply) else results - 1
        except (EOFError, OSError):
            status = self.process.wait()
            how = f"was killed by signal {-status}" if status < 0 else f"gave exit code {status}"
            raise RuntimeError(f"Node on {socket.gethostname()} {how}") from None

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


def replies_to(stage: Stage, inputs: Iterable[Message]) -> Iterator[Message]:
    # Only a process that has finished its task cleanly is put back for the next.
    node, NodeProcess.current = NodeProcess.current, None
    is_ready = node and node.stage == stage.number and node.process.poll() is None
    if not node or not is_ready:
        if node:
            node.kill()
        node = NodeProcess(stage)
    try:
        if not is_ready:
            shipped = {path: SparkFiles.get(name) for path, name in stage.shipped.items()}
            head = {**stage.head, "folders": {**stage.head["folders"], **shipped}}
            [reply] = node.ask({"start": head}, [stage.setup.value], 1)
            if failure_of(reply):
                yield reply
                return
        for group in groups_of(inputs, INPUTS_AT_ONCE):
            for reply in node.ask({}, [frame for frames in group for frame in frames], len(group)):
                yield reply
                if failure_of(reply):
                    return
        NodeProcess.current = node
    finally:
        if NodeProcess.current is not node:
            node.kill()


def unpack(parts: list[Broadcast[list[bytes]]]) -> Iterator[bytes]:
    for part in parts:
        yield from part.value
        # A broadcast would keep its value in memory, though it can read its file again.
        if os.path.exists(vars(part).get("_path") or ""):
            vars(part).pop("_value", None)


def with_bytes(inputs: Iterable[bytes], pieces: Iterable[Piece]) -> Iterator[Message]:
    """Pairs each input with its sorted pieces, joined. An input may have none."""
    groups = groupby(pieces, key=lambda piece: piece[0][1])
    group = next(groups, None)
    for at, data in enumerate(inputs):
        joined = b""
        if group and group[0] == at:
            joined = b"".join(piece for _, piece in group[1])
            group = next(groups, None)
        yield [data, joined]


def run_task(
    stage: Stage, task: int, parts: list[Broadcast[list[bytes]]], pieces: Iterable[Piece]
) -> Iterator[Record]:
    """A stage's failure is a record and no exception, since another try would fail alike."""
    inputs = unpack(parts)
    messages = with_bytes(inputs, pieces) if "from" in stage.head else ([data] for data in inputs)
    try:
        for reply in replies_to(stage, messages):
            yield task, reply
    except NotInstalledError as error:
        yield task, [json.dumps({"failure": {"code": "FAILED", "message": str(error)}}).encode()]
    # Spark reuses only a worker that has read its partition to the end.
    for _ in pieces:
        pass


def without_runs(records: Iterable[Record]) -> Iterator[Record]:
    return ((task, reply) for task, reply in records if not is_run(reply))


def only_runs(records: Iterable[Record]) -> Iterator[Record]:
    for task, reply in records:
        # Runs that were lost with their executor are made again, and that can fail.
        if failure := failure_of(reply):
            raise RuntimeError(failure["message"])
        if is_run(reply):
            yield task, reply


def cut_runs(ranges: Ranges, records: Iterable[Record]) -> Iterator[Piece]:
    """Gives each input the records in its bins, from the runs of one task."""
    for order, group in enumerate(groups_of(only_runs(records), RUNS_AT_ONCE)):
        runs = []
        for _, reply in group:
            bins, offsets, data = (memoryview(frame) for frame in reply[1:])
            runs.append((bins.cast("I"), offsets.cast("I"), data))
        for place, inputs in enumerate(ranges):
            for at, (first, end) in enumerate(inputs):
                piece = b"".join(
                    data[offsets[bisect_left(bins, first)] : offsets[bisect_left(bins, end)]]
                    for bins, offsets, data in runs
                )
                if piece:
                    yield (place, at, group[0][0], order), piece

"""Drives Breezy and bzrformats through their public interfaces for `cargo xtask interop`.

peer.py answer DIR
    For each NAME.history in DIR, writes NAME.weave with Breezy. Then has Breezy check NAME.ours,
    and records what it reads there in NAME.jsonl.

peer.py time FILE ROUNDS SECONDS
    Repeats each operation of bzrformats on the history in FILE, at least so often and for so long,
    and prints the least times as JSON. Leaves the weave that it built beside FILE.

A byte string travels in JSON as the string of the code points 0 to 255.
"""

from __future__ import annotations

import io
import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

Add = tuple[bytes, list[bytes], list[bytes]]


def raw(string: str) -> bytes:
    return string.encode("latin-1")


def cooked(data: bytes) -> str:
    return data.decode("latin-1")


def load(path: Path) -> tuple[list[Add], list[list[str]]]:
    history = json.loads(path.read_bytes())
    adds = [
        (raw(name), [raw(parent) for parent in parents], io.BytesIO(raw(text)).readlines())
        for name, parents, text in history["adds"]
    ]
    return adds, history["merges"]


def build(weave: Any, adds: Iterable[Add]) -> Any:
    for name, parents, lines in adds:
        weave.add_lines(name, parents, lines)
    return weave


def answers(weave: Any, merges: Iterable[list[str]]) -> Iterator[dict[str, Any]]:
    names = list(weave.versions())
    for name in names:
        ancestry = set(weave.get_ancestry([name]))
        yield {
            "name": cooked(name),
            "parents": [cooked(parent) for parent in weave.get_parent_map([name])[name]],
            "sha1": cooked(weave.get_sha1s([name])[name]),
            "ancestry": [cooked(other) for other in names if other in ancestry],
            "text": cooked(weave.get_text(name)),
            "annotation": [[cooked(origin), cooked(line)] for origin, line in weave.annotate(name)],
        }
    for a, b in merges:
        plan = list(weave.plan_merge(raw(a), raw(b)))
        yield {
            "a": a,
            "b": b,
            "plan": [[state, cooked(line)] for state, line in plan],
            "merged": cooked(b"".join(weave.weave_merge(plan))),
        }


def answer(directory: Path) -> None:
    from breezy.bzr.weave import Weave
    from breezy.bzr.weavefile import read_weave, write_weave

    for path in sorted(directory.glob("*.history")):
        adds, merges = load(path)
        try:
            with path.with_suffix(".weave").open("wb") as file:
                write_weave(build(Weave(), adds), file)
            ours = read_weave(io.BytesIO(path.with_suffix(".ours").read_bytes()))
            ours.check()
            records = [json.dumps(r, separators=(",", ":")) + "\n" for r in answers(ours, merges)]
        except BaseException:
            print(f"Breezy failed on {path.stem}:", file=sys.stderr)
            raise
        path.with_suffix(".jsonl").write_bytes("".join(records).encode())


def least_seconds(action: Callable[[], object], rounds: int, seconds: float) -> float:
    times: list[float] = []
    deadline = time.perf_counter() + seconds
    while len(times) < rounds or time.perf_counter() < deadline:
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def measure(path: Path, rounds: int, seconds: float) -> None:
    from bzrformats.weave import Weave
    from bzrformats.weavefile import read_weave, write_weave

    adds, _ = load(path)
    with path.with_suffix(".weave").open("wb") as file:
        write_weave(build(Weave(), adds), file)
    data = path.with_suffix(".weave").read_bytes()
    weave = read_weave(io.BytesIO(data))
    newest = adds[-1][0]
    actions: dict[str, Callable[[], object]] = {
        "build": lambda: build(Weave(), adds),
        "read": lambda: read_weave(io.BytesIO(data)),
        "text": lambda: weave.get_text(newest),
        "annotate": lambda: weave.annotate(newest),
        "check": weave.check,
    }
    times = {name: least_seconds(action, rounds, seconds) for name, action in actions.items()}
    json.dump(times, sys.stdout)


if __name__ == "__main__":
    if sys.argv[1] == "answer":
        answer(Path(sys.argv[2]))
    else:
        measure(Path(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))

"""What a process uses, by its id. It is read from /proc, so it needs Linux."""

import os
from contextlib import suppress
from pathlib import Path


def children(process: str) -> list[str]:
    found = []
    for thread in os.listdir(f"/proc/{process}/task"):
        with suppress(OSError):  # The thread has just ended.
            found += Path(f"/proc/{process}/task/{thread}/children").read_text().split()
    return found


def seconds_used(process: str, *, workers: bool = False) -> float:
    """Processor time. With `workers`, also that of the processes that it has started."""
    ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11 : 15 if workers else 13]
    others = sum(seconds_used(child, workers=True) for child in children(process)) if workers else 0
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") + others


def megabytes(process: str, *, workers: bool = True) -> float:
    """Resident memory. With `workers`, also that of the processes that it has started."""
    try:
        pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20 + sum(map(megabytes, children(process) if workers else []))
    except OSError:  # It has just ended.
        return 0.0


def threads(process: str) -> int:
    return len(os.listdir(f"/proc/{process}/task"))

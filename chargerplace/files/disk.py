"""Whole files, read within the size limit and written atomically."""

import os
import secrets
import shutil
from pathlib import Path

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as file:
            limits.require_size(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, os.fspath(path))
            data = file.read(limits.FILE_BYTES + 1)  # A pipe has no size to ask for.
    except OSError as error:
        raise ScenarioError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    limits.require_size(len(data), limits.FILE_BYTES, os.fspath(path))
    return data


def write_bytes(path: PathLike, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    if Path(path).exists() and not Path(path).is_file():  # A pipe or device must be written to, not replaced.
        Path(path).write_bytes(data)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)

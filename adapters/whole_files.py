"""Writes files whole or not at all."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from fair_assign_plugin.errors import InputError


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    target = _replaceable(path)
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise _refusal(path, error.strerror) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse an output path now, not after the work is done."""
    folder = _replaceable(path).parent
    if not folder.is_dir():
        raise _refusal(path, "its folder does not exist")
    if not os.access(folder, os.W_OK):
        raise _refusal(path, "its folder is read-only")


def _replaceable(path: str | os.PathLike[str]) -> Path:
    """The file behind any links. A rename ignores its permissions, so they are checked here."""
    target = Path(os.path.realpath(path))
    try:
        mode = target.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return target
    except OSError as error:
        raise _refusal(path, error.strerror) from error
    if stat.S_ISDIR(mode):
        raise _refusal(path, "it is a folder")
    if not stat.S_ISREG(mode):
        raise _refusal(path, "it is a pipe or a device")
    # The superuser has access to any file, but one that nobody may write is meant to be kept.
    if not mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(target, os.W_OK):
        raise _refusal(path, "it is write-protected")
    return target


def _refusal(path: str | os.PathLike[str], cause: str | None) -> InputError:
    return InputError(f"{path}: cannot write it: {cause}")

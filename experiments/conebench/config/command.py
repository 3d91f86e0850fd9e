"""A solver's `command` as a list of words, however YAML gave it."""

import shlex
from typing import Any

from conebench.errors import UsageError


def words_of(solver: str, command: Any) -> list[str]:
    """Split a text at spaces outside quotes, or take a list's items as they are."""
    try:
        if isinstance(command, str):
            return shlex.split(command)
        return [_word(item) for item in (command if isinstance(command, list) else [command])]
    except ValueError as error:
        raise UsageError(f"solver {solver}: command must be a list of words: {error}") from None


def _word(item: Any) -> str:
    if isinstance(item, dict) and list(item.values()) == [None]:  # {name} without quotes
        return f"{{{next(iter(item))}}}"
    if not isinstance(item, str | int | float) or isinstance(item, bool):
        raise ValueError(f"put {item!r} in quotes")
    return str(item)

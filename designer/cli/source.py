"""The options that say how to read a file of codes, for every command that takes one."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

import click

from designer.cli.common import note
from designer.errors import InputError
from designer.formats import DIRECTIONS, INPUT_FORMATS, Loaded, read_codes

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = (
    click.option(
        "--P",
        "P",
        type=click.IntRange(min=1),
        metavar="N",
        help="The lift, where the file states none. In a run folder, the stage to take.",
    ),
    click.option(
        "--direction",
        type=click.Choice(DIRECTIONS),
        help="column: column t has its 1 in row t+e. row: row r has its 1 in column r+e. "
        "Default: row for .qc and MATLAB, else column.",
    ),
    click.option(
        "--input-format",
        type=click.Choice(INPUT_FORMATS),
        metavar="NAME",
        help=f"One of {', '.join(INPUT_FORMATS)}. Default: told from the content.",
    ),
    click.option(
        "--code",
        "code_number",
        type=click.IntRange(min=1),
        metavar="N",
        help="Take only the Nth code of a file that holds several.",
    ),
)


def source_options(command: F) -> F:
    """Add the options whose values `load_source` takes."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def load_source(
    source: str | os.PathLike[str],
    *,
    P: int | None = None,
    direction: str | None = None,
    input_format: str | None = None,
    code_number: int | None = None,
) -> list[Loaded]:
    """Read the codes, and print each different note once on stderr."""
    loaded = read_codes(source, P=P, direction=direction, format=input_format)
    if code_number is not None:
        if code_number > len(loaded):
            raise InputError(f"--code is {code_number}, but {source} holds {len(loaded)}")
        loaded = [loaded[code_number - 1]]
    for message in dict.fromkeys(message for item in loaded for message in item.notes):
        note(f"Note: {message}")
    return loaded

import json

import pytest
from click.testing import CliRunner

from designer.cli import cli


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run ``designer`` in this process, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(line, *more, **options):
        return CliRunner().invoke(
            cli, [*line.split(), *map(str, more)], catch_exceptions=False, **options
        )

    return invoke


@pytest.fixture
def code_file(tmp_path):
    """Write codes to a JSON file, and return its path."""

    def write(*codes):
        path = tmp_path / "codes.json"
        path.write_text(json.dumps([{"P": code.P, "E": code.E} for code in codes]))
        return path

    return write

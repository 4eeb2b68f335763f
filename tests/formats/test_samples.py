"""Public files as their authors saved them. They are not ours to ship, and may be absent."""

import json

import pytest
from reference import SHARED

from designer.formats import read_codes
from search_core.graph import girth
from search_core.rank import dimension

SAMPLES = SHARED / "samples"
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public samples are absent")


def code_in(name):
    (loaded,) = read_codes(SAMPLES / name, P=24 if "noheader" in name else None)
    return loaded.code


def test_each_file_has_its_listed_parameters():
    lines = (SAMPLES / "README.md").read_text().splitlines()
    table = [[cell.strip() for cell in line.split("|")] for line in lines if line.startswith("| ")]
    listed = {row[1]: row[3:6] for row in table if row[3].isdigit()}
    assert len(listed) == len(list(SAMPLES.iterdir())) - 2
    for name, expected in listed.items():
        code = code_in(name)
        assert [str(x).lower() for x in (code.n, dimension(code), girth(code))] == expected, name


def test_the_arrays_of_the_paper():
    path = SAMPLES / "kasai_codes.json"
    stated = [(x["n"], x["k"], {3: 8, 4: 6}[x["J"]]) for x in json.loads(path.read_text())]
    assert [(x.code.n, dimension(x.code), girth(x.code)) for x in read_codes(path)] == stated


@pytest.mark.parametrize(
    "pair", [("tanner_155.qc", "tanner_155_short.alist"), ("wifi_648_r56.qc", "wifi_648_r56.alist")]
)
def test_qc_and_alist_give_the_same_matrix(pair):
    assert code_in(pair[0]) == code_in(pair[1])

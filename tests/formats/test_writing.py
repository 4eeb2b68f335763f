"""Every export holds the same H, as our reader, an independent one and other tools see it."""

import io
import json
import random
import re

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from reference import lightest_words, null_space, random_array, random_irregular

from designer.errors import InputError
from designer.formats import FORMATS, code_from_matrix, format_for, parse_codes, render
from designer.formats import sparse_matrix as sparse
from designer.record import Record
from search_core.code import Code
from search_core.rank import dimension

SMALL = Code.from_exponents([[0, 0, 0, 0], [0, 1, 2, 4], [0, 3, 6, 5]], 7)


def expand(E, P, axis):
    """Rolling the identity along axis 0 is the column direction, along axis 1 the row direction."""
    eye = np.eye(P, dtype=int)

    def block(entry):
        shifts = [int(e) for e in re.findall(r"-?\d+", str(entry)) if e != "-1"]
        return sum((np.roll(eye, e, axis) for e in shifts), 0 * eye)

    return np.block([[block(entry) for entry in row] for row in E])


def independent(data, name):
    """H from an export, by the format's definition."""
    if name == "npz":
        return scipy.sparse.load_npz(io.BytesIO(data)).toarray()
    if name == "mtx":
        return scipy.io.mmread(io.BytesIO(data)).toarray()
    text = data.decode()
    lines = text.splitlines()
    if name == "json":
        return expand(json.loads(text)["E"], json.loads(text)["P"], 0)
    if name == "qc":
        return expand([line.split() for line in lines[1:]], int(lines[0].split()[2]), 1)
    if name == "latex":
        body = re.search(r"(?:pmatrix\}|\{c\}\})(.*)\\end", text)[1]
        return expand([row.split("&") for row in body.split("\\\\")], int(text.split("&")[2]), 0)
    if name == "alist":
        n, m = map(int, lines[0].split())
        H = np.zeros((m + 1, n), int)
        for column, line in enumerate(lines[4 : 4 + n]):
            assert len(line.split()) == int(lines[1].split()[0])
            H[list(map(int, line.split())), column] = 1
        return H[1:]
    P = int(re.search(r"P ?= ?(\d+)", text)[1])
    if name == "csv":
        return expand([line.split(",") for line in lines[1:]], P, 0)
    return expand([row.split() for row in text.split("[")[1].split("]")[0].split(";")], P, 1)


def random_codes():
    rng = random.Random(5)
    for P in [1, 2, 3, 4, 5, 6, 8, 9] * 6 + [31, 32, 33, 63, 64, 65, 127, 128, 129]:
        make = rng.choice([random_array, random_irregular])
        yield make(rng, rng.randint(1, 4), rng.choice([1, 2, 3, 4, 5, 6, 11]), P)
    yield Code.from_terms(2, 3, 4, [])


@pytest.mark.parametrize("name", FORMATS)
def test_round_trip_entry_for_entry(name):
    for code in random_codes():
        if name in ("qc", "matlab") and any(isinstance(e, list) for row in code.E for e in row):
            with pytest.raises(InputError, match="sum of circulants"):
                render(code, name)
            continue
        data, H = render(code, name), code.dense()
        assert np.array_equal(independent(data, name), H)
        assert parse_codes(data, format=name, P=code.P)[0].code == code
        if name != "alist" or code.m <= code.n:  # A tall alist looks transposed.
            found = parse_codes(data)[0].code
            assert np.array_equal(found.dense(), H) and found.P >= code.P


@pytest.mark.parametrize("name", FORMATS)
def test_the_witness_is_a_codeword_of_each_export(name):
    rng = random.Random(2)
    for P in (5, 7, 8, 9):
        code = random_array(rng, 3, 4, P)
        d, words = lightest_words(code)
        record = Record(code, len(null_space(code)), None, d, d, min(words))
        H = independent(render(record, name), name)
        assert not (H[:, [l * P + t for l, t in record.witness]].sum(axis=1) % 2).any()


def test_k_comes_from_the_rank():
    for code in random_codes():
        assert json.loads(render(code, "json"))["k"] == len(null_space(code))
    assert json.loads(render(SMALL, "json"))["k"] > SMALL.n - SMALL.m


def test_k_zero_is_valid_json():
    record = Record(Code.from_exponents([[1]], 5), 0, None, 6, None)
    data = json.loads(render(record, "json"), parse_constant=pytest.fail)
    assert (data["k"], data["d_upper"]) == (0, None)
    assert b"& 0 & -- &" in render(record, "latex")


@pytest.mark.parametrize(
    ("bounds", "cell"), [((8, 8), "$8$"), ((6, 8), r"$6\le d\le8$"), ((6, None), r"$d\ge6$")]
)
def test_a_bound_is_never_written_as_the_distance(bounds, cell):
    matrix = r"$\begin{pmatrix}0 & 0 & 0 & 0\\0 & 1 & 2 & 4\\0 & 3 & 6 & 5\end{pmatrix}$\\"
    row = render(Record(SMALL, 9, 6, *bounds), "latex").decode()
    assert row == f"3 & 4 & 7 & 28 & 9 & {cell} & {matrix}\n"


def test_a_format_that_cannot_hold_the_code_refuses_it():
    with pytest.raises(InputError, match="16 signed bits"):
        render(Code.from_exponents([[0, 1]], 40_000), "qc")
    wide = Code.from_terms(5000, 9000, 1, [(0, 0, 0)])
    for name in ("qc", "csv", "matlab", "latex"):
        with pytest.raises(InputError, match="too many"):
            render(wide, name)
    assert parse_codes(render(wide, "json"))[0].code == wide


def test_suffixes_and_the_sparse_matrix():
    names = [format_for(path) for path in ("a.QC", "a.m", "b/a.tex", "a.mmx", "a.txt", "qc")]
    assert names == ["qc", "matlab", "latex", "mtx", None, None]
    assert isinstance(sparse(SMALL), scipy.sparse.csr_matrix) and sparse(SMALL).dtype == np.uint8
    assert code_from_matrix(sparse(SMALL)) == SMALL


def test_ldpc_agrees_on_k():
    mod2 = pytest.importorskip("ldpc.mod2")
    H = scipy.sparse.load_npz(io.BytesIO(render(SMALL, "npz")))
    assert SMALL.n - mod2.rank(H) == dimension(SMALL)


def test_qldpc_agrees_on_k_and_d():
    codes = pytest.importorskip("qldpc.codes")
    theirs = codes.ClassicalCode(scipy.io.mmread(io.BytesIO(render(SMALL, "mtx"))).toarray())
    assert theirs.dimension == dimension(SMALL)
    assert theirs.get_distance() == lightest_words(SMALL)[0]

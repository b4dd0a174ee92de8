"""Files as people save them, and files that are broken or too large."""

import bz2
import gc
import gzip
import io
import lzma
import random
import re
import tracemalloc
from functools import partial

import pytest

from deap_csp import InputError, InputWarning, limits, load, save
from tests.formats.core_forms import FORMS
from tests.formats.random_terms import problem_of_terms, problem_with_wishes
from tests.formats.samples import DIMACS, SAMPLES, WCSP, XCSP3, awkward_problem, load_text, xcsp3
from tests.formats.test_xcsp3_objectives import OBJECTIVES, with_objective
from tests.oracle import brute_force

COMPRESSORS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    partial(lzma.compress, format=lzma.FORMAT_ALONE),
]
WAYS_TO_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Latin-1": lambda text: text.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "stale declaration": lambda text: text.replace("UTF-8", "UTF-16").encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", " \n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "comments": lambda text: re.sub(
        "(?m)^", "<!-- a -->" if "<" in text else "# b\n" if text == WCSP else "c a\n# b\n", text
    ).encode(),
    **{f"compressed {n}": lambda text, f=f: f(text.encode()) for n, f in enumerate(COMPRESSORS)},
}


def meaning(problem):
    names, rows = problem.variables, brute_force(problem)
    return names, [(row, problem.objective_of(dict(zip(names, row)))) for row in rows]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("sample", SAMPLES)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, sample, way):
    expected = meaning(load_text(tmp_path, SAMPLES[sample]))
    assert expected[1]
    assert meaning(load_text(tmp_path, WAYS_TO_SAVE[way](SAMPLES[sample]))) == expected


def test_an_undeclared_code_page_is_read_as_latin1_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="line 3 is not UTF-8"):
        assert "été" in load_text(tmp_path, XCSP3.encode("latin-1")).variables


@pytest.mark.parametrize("encoding", ["UTF-8", "Shift_JIS"])
def test_names_in_any_script(tmp_path, encoding):
    text = XCSP3.replace("été", "部屋").replace("é", "e").replace("UTF-8", encoding)
    assert load_text(tmp_path, text.encode(encoding)).variables[0] == "部屋"


def test_a_name_in_two_unicode_forms_is_refused_with_the_cause(tmp_path):
    with pytest.raises(InputError, match="another Unicode form"):
        load_text(tmp_path, XCSP3.replace("<list> été", "<list> e\u0301te\u0301"))


def test_standard_input(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(DIMACS.encode()))))
    assert meaning(load("-", colors=3)) == meaning(load_text(tmp_path, DIMACS))


def test_the_extension_does_not_matter(tmp_path):
    (tmp_path / "Graph.XML.GZ").write_text(DIMACS, encoding="utf-8")
    problem = load(str(tmp_path / "Graph.XML.GZ"), colors=3)
    assert (problem.name, len(problem.variables)) == ("Graph", 5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"c nothing\n", "empty apart from comments"),
        (b"\nname,value\n", "line 2: unknown format"),
        (b"<html></html>", "starts with <instance>"),
        (b"<instance/>", "lacks <variables>"),
        (b"PK\x03\x04", "zip files are not supported"),
        (b"\x89PNG\0\0\0", "binary"),
        (DIMACS.encode("utf-16")[:-1], "not valid utf-16"),
        (b"\x1f\x8b" + DIMACS.encode(), "damaged"),
        (b"BZh" + DIMACS.encode(), "damaged"),
        *((compress(XCSP3.encode())[:-30], "truncated") for compress in COMPRESSORS),
        (b'<!DOCTYPE a [<!ENTITY e "1">]>' + xcsp3("").encode(), "entity 'e'"),
        (b'<!DOCTYPE a SYSTEM "a.dtd">' + xcsp3("&e;").encode(), "entity 'e'"),
        (xcsp3("<block>" * 5000 + "</block>" * 5000).encode(), "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"problem[:,] .*{cause}"):
        load_text(tmp_path, content)
    assert gc.isenabled()


def test_a_path_that_is_no_file_is_refused(tmp_path):
    for path in (tmp_path / "absent", tmp_path, None):
        with pytest.raises(InputError, match=re.escape(str(path))):
            load(path)


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (xcsp3("", '<var id="a">0..2000000000 -2</var>'), "domain_size"),
        (xcsp3("", f'<var id="a">{"0..99999 " * 1000}</var>'), "domain_size"),
        (xcsp3("", '<array id="a" size="[1000][1000][1000]">0</array>'), "variables"),
        ("p edge 2000000000 0", "variables"),
        ("0 2000000000: (0 0)", "variables"),
        ("0 1: (0 2000000000)", "domain_size"),
        ("large 2000000000 2 0 9", "variables"),
        ("large 1 2000000000 0 9 2000000000", "domain_size"),
        (gzip.compress(b" " * 2**20) * 200, "file_bytes"),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_what_is_too_large_is_refused_in_little_memory(tmp_path, monkeypatch, content, limit):
    monkeypatch.setattr(limits, "file_bytes", 100 * 2**20)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"--limit {limit}=N"):
            load_text(tmp_path, content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 50 * 2**20


def test_a_gzip_bomb_is_refused_by_its_stated_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "file_bytes", 20 * 2**20)
    with pytest.raises(InputError, match="says that it expands to 25,000,000 bytes"):
        load_text(tmp_path, gzip.compress(b" " * 25_000_000))


def test_a_limit_can_be_raised(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "domain_size", 200_000)
    problem = load_text(tmp_path, xcsp3("", '<var id="a">-1 2..200000</var>'))
    assert len(problem.domains["a"]) == 200_000


def test_a_large_compressed_file_is_read_whole(tmp_path):
    padded = XCSP3.replace("<constraints>", "<constraints>" + " " * 17 * 2**20).encode()
    assert len(load_text(tmp_path, gzip.compress(padded, 1)).constraints) == 8


SAVED = {
    "saved": awkward_problem,
    "terms": problem_of_terms,
    "wishes": partial(problem_with_wishes, weights=[1, -2, 0.5]),
}


def mutated(rng, data):
    pieces = re.findall(rb"\w+|\W", data)
    odd = [b"-1", b"0", b"9" * 30, b"9" * 5000, b"*", b"%9", b"%...", b"..", b"\xff", b"\r", b"[]"]
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(pieces))
        pieces[at : at + rng.choice([0, 1, 1, 1, 3])] = [
            rng.choice([b"", *rng.choice([odd, pieces])])
        ]
    data = b"".join(pieces)
    return data[: rng.randint(0, len(data))] if rng.random() < 0.05 else data


@pytest.mark.filterwarnings("ignore::deap_csp.InputWarning")
@pytest.mark.parametrize("sample", [*SAMPLES, "saved", "core", "objective", "terms", "wishes"])
def test_a_mutated_file_gives_a_problem_or_one_line_of_error(tmp_path, sample):
    rng, outcomes, start, end = random.Random(1), set(), b"", b""
    for attempt in range(800):
        if sample in SAMPLES:
            data = SAMPLES[sample].encode()
        elif sample == "core":
            form = rng.choice(list(FORMS))
            part = rng.choice(re.findall(r"> [^<]+", form))[1:]
            start, _, end = xcsp3(form).encode().partition(data := part.encode())
        elif sample == "objective":
            data = rng.choice(list(OBJECTIVES)).encode()
            start, _, end = with_objective(data.decode()).encode().partition(data)
        elif attempt % 20 == 0:
            save(SAVED[sample](attempt), tmp_path / "saved")
            data = (tmp_path / "saved").read_bytes()
        try:
            problem = load_text(tmp_path, start + mutated(rng, data) + end)
            if all(problem.domains.values()):
                first = {name: domain[0] for name, domain in problem.domains.items()}
                problem.violated(first)
                problem.objective_of(first)
            if sample in ("core", "objective", "wcsp"):
                problem.refresh()
            outcomes.add("read")
        except InputError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}

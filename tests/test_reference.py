"""docs/reference.md lists the public names, and the manual's links lead somewhere."""

import re

import pytest

import deap_csp
from tests.conftest import ROOT

DOCS = ROOT / "docs"
_, *PARTS = re.split(r"^## `(.+)`$", (DOCS / "reference.md").read_text("utf-8"), flags=re.MULTILINE)
SECTIONS = dict(zip(PARTS[::2], PARTS[1::2]))
ROW = re.compile(r"^\| `(\w+)` \| .+ \| \[.+\]\(.+\) \|$", re.MULTILINE)


def test_each_public_module_has_a_section():
    inner = [f"deap_csp.{name}" for name in (*deap_csp._SUBPACKAGES, *deap_csp._EXTRAS)]
    assert sorted(SECTIONS) == sorted(["deap_csp", *inner])


@pytest.mark.parametrize("module", SECTIONS)
def test_a_section_lists_exactly_the_names_of_its_module(module):
    assert sorted(ROW.findall(SECTIONS[module])) == sorted(pytest.importorskip(module).__all__)


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", sorted(page.stem for page in DOCS.glob("*.md")))
def test_the_links_lead_to_pages_and_headings(name):
    links = set(re.findall(r"\]\(([\w-]+\.md|)(?:#([\w-]+))?\)", prose_of(DOCS / f"{name}.md")))
    links = {(page or f"{name}.md", anchor) for page, anchor in links}
    assert [link for link in links if link[1] not in {"", *anchors_of(DOCS / link[0])}] == []

"""Imports point one way. Those for type checkers and those inside functions count too."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import networkx as nx

from tests.conftest import ROOT


def modules_in(folder):
    for path in folder.rglob("*.py"):
        parts = path.relative_to(folder.parent).with_suffix("").parts
        yield ".".join(parts).removesuffix(".__init__"), path


def imported_by(path, package, modules):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield f"{source}.{alias.name}" if f"{source}.{alias.name}" in modules else source


def cycles_in(*folders):
    modules = dict(module for folder in folders for module in modules_in(folder))
    graph = nx.DiGraph()
    for name, path in modules.items():
        package = name if path.stem == "__init__" else name.rpartition(".")[0]
        for target in imported_by(path, package, modules):
            # A script finds its neighbours by their bare names.
            graph.add_edge(name, f"scripts.{target}" if f"scripts.{target}" in modules else target)
    knots = (graph.subgraph(part) for part in nx.strongly_connected_components(graph))
    return [[source for source, _ in nx.find_cycle(knot)] for knot in knots if len(knot) > 1]


def test_there_is_no_cycle():
    assert cycles_in(ROOT / "deap_csp", ROOT / "scripts") == []


def test_a_cycle_is_seen_however_it_hides(tmp_path):
    (package := tmp_path / "package").mkdir()
    (package / "a.py").write_text("def later():\n    from . import b\n")
    (package / "b.py").write_text("if TYPE_CHECKING:\n    from package.c import C\n")
    (package / "c.py").write_text("import package.a\n")
    assert list(map(sorted, cycles_in(package))) == [["package.a", "package.b", "package.c"]]


def test_a_binary_file_loads_no_encoding_and_no_reader_of_another_kind():
    program = "import sys, deap_csp; deap_csp.load(sys.argv[1]).network; print(*sys.modules)"
    command = [sys.executable, "-c", program, "instances/queens-8.xml"]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "deap_csp.compiler.binary" in loaded.split()
    assert not {"deap_csp.compiler.encodings", "deap_csp.formats.xcsp3.packing"} & {*loaded.split()}


LAYERS = (
    *("model", "compiler", "jit", "state", "constraints", "evaluation", "analysis", "run"),
    *("search", "operators", "algorithms", "warmup", "study", "cli"),
)
ENGINES = (
    *("mac", "local", "construction", "annealing", "lns", "black_box", "scheduling", "routing"),
    "learning",
    "counting",
)
MAY_USE = {"annealing": {"local"}, "lns": {"mac"}, "black_box": {"mac"}, "learning": {"lns"}}


def imports_in(folder):
    """Pairs of a module and one that it imports, each as the parts of its name in the package."""
    modules = dict(modules_in(folder))
    for name, path in modules.items():
        package = name if path.stem == "__init__" else name.rpartition(".")[0]
        for target in imported_by(path, package, modules):
            if target in modules and "." in name and "." in target:
                yield name.split(".")[1:], target.split(".")[1:]


def upward_imports(folder):
    def is_upward(source, target):
        if source[0] == target[0] == "search":
            return target[1] not in {source[1], *MAY_USE.get(source[1], ())}
        is_layered = source[0] in LAYERS and target[0] in LAYERS
        return is_layered and LAYERS.index(source[0]) < LAYERS.index(target[0])

    pairs = (pair for pair in imports_in(folder) if is_upward(*pair))
    return sorted({(".".join(source), target[0]) for source, target in pairs})


def test_each_layer_imports_only_from_those_below():
    assert upward_imports(ROOT / "deap_csp") == [("model.problem", "compiler")]


def test_an_upward_import_is_seen(tmp_path):
    sources = {"search/mac/a": "operators.b", "operators/b": "search.local.c"}
    for name, target in {**sources, "search/local/c": "search.mac.a"}.items():
        (file := tmp_path / f"package/{name}.py").parent.mkdir(parents=True)
        file.write_text(f"import package.{target}")
    found = upward_imports(tmp_path / "package")
    assert found == [("search.local.c", "search"), ("search.mac.a", "operators")]


def test_the_architecture_page_names_the_same_layers():
    page = " ".join((ROOT / "docs/architecture.md").read_text(encoding="utf-8").split())
    assert " > ".join(f"`{layer}`" for layer in reversed(LAYERS)) in page


def test_search_has_a_folder_for_each_engine_and_no_loose_module():
    found = {path.name for path in (ROOT / "deap_csp/search").iterdir() if path.name[0] != "_"}
    assert found == set(ENGINES)

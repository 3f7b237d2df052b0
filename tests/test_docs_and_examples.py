"""Every example runs, and so does the code in the manual."""

import re
import runpy
import shutil
import sys
from pathlib import Path

import matplotlib
import pytest

from flowsheet import Flowsheet
from flowsheet.cli import main

matplotlib.use("Agg")
ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = ROOT / "examples"


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks_of(p, "python")], ids=lambda p: p.name)
def test_the_python_in_a_page_runs(page, scratch):
    namespace = {"__name__": "__main__"}
    for code in blocks_of(page, "python"):
        exec(compile(code, page.name, "exec"), namespace)
    assert len(namespace) > 2


def test_the_first_example_is_sound_and_is_the_demo(capsys):
    namespace = {}
    exec(blocks_of(ROOT / "README.md", "python")[0], namespace)
    result = namespace["result"]
    assert result.warnings == []
    assert len(capsys.readouterr().out.splitlines()) < 45
    assert Flowsheet.load(EXAMPLES / "air_heater.toml").solve()["B.duty"] == result["B.duty"]
    assert "JL" in result.summary(full=True) and "JL" not in str(result)


def test_the_case_file_in_the_manual_solves(scratch):
    (scratch / "case.toml").write_text("".join(blocks_of(ROOT / "docs/case-files.md", "toml")))
    assert Flowsheet.load("case.toml").solve().get("tank.T", "degC") == pytest.approx(60)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    table = PAGES[0].read_text("utf-8").partition("## Manual")[2]
    assert set(re.findall(r"\(docs/([\w-]+\.md)\)", table)) == {page.name for page in PAGES[1:]}


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_example_scripts(name, scratch, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name])
    before = set(scratch.rglob("*"))
    runpy.run_path(f"examples/{name}", run_name="__main__")
    assert capsys.readouterr().out or set(scratch.rglob("*")) > before


# These are slow, and tests of their own run them, check their results and write their reports.
RUN_ELSEWHERE = {"reactor.toml", "solvent_swap.toml", "triple_effect.toml"}


@pytest.mark.parametrize("name", sorted({p.name for p in EXAMPLES.glob("*.toml")} - RUN_ELSEWHERE))
def test_example_cases(name, scratch, monkeypatch, capsys):
    studies = Flowsheet.load(EXAMPLES / name).studies
    command = next((study for study in ("sweep", "fit", "design") if study in studies), "run")
    monkeypatch.setattr(sys, "argv", ["heatsheet", command, f"examples/{name}"])
    with pytest.raises(SystemExit) as stop:
        main()
    assert stop.value.code == 0
    assert capsys.readouterr().out

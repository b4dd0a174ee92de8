"""A schedule as a frame, in a notebook, and as a Gantt chart."""

import pickle
import sys
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise
from unittest.mock import patch
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree, html
from matplotlib import dates, pyplot, rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from deap_csp import InputError, Problem, Result, Status, maximum, solve

MONDAY = datetime(2027, 3, 1, 8)
MINUTE = timedelta(minutes=1)
# The moment and the span of so many units, and a moment's place on the axis.
CLOCKS = {
    "integers": (int, int, float),
    "floats": (lambda n: n / 4, lambda n: n / 4, float),
    "fractions": (lambda n: Fraction(n, 3), lambda n: Fraction(n, 3), float),
    "decimals": (lambda n: Decimal(n) / 10, lambda n: Decimal(n) / 10, float),
    "spans": (MINUTE.__mul__, MINUTE.__mul__, lambda it: it / MINUTE),
    "dates": (lambda n: date(2027, 3, 1) + timedelta(n), timedelta, dates.date2num),
    "datetimes": (lambda n: MONDAY + n * MINUTE, MINUTE.__mul__, dates.date2num),
    "zoned": (
        lambda n: MONDAY.replace(tzinfo=ZoneInfo("Asia/Tokyo")) + n * MINUTE,
        MINUTE.__mul__,
        dates.date2num,
    ),
    "pandas": (
        lambda n: pd.Timestamp(MONDAY + n * MINUTE),
        lambda n: pd.Timedelta(n, "m"),
        dates.date2num,
    ),
    "numpy": (
        lambda n: np.datetime64(MONDAY, "m") + n,
        lambda n: np.timedelta64(n, "m"),
        dates.date2num,
    ),
}


def result_with(problem, **chosen):
    """Each variable takes its first value, if none is chosen. It has been through a pickle."""
    assignment = {name: domain[0] for name, domain in problem.domains.items()} | chosen
    violations = len(problem.violated(assignment))
    status = Status.UNKNOWN if violations else Status.SAT
    blank = Result.unstarted("auto", 1, "solved", {})
    result = replace(blank, status=status, assignment=assignment, violations=violations)
    return pickle.loads(pickle.dumps(result._of(problem)))


def workshop(clock="integers"):
    at, span, _ = CLOCKS[clock]
    problem = Problem()
    problem.add_resource("lathe", setup=lambda *_: span(5), breaks=[(at(60), at(70))])
    problem.add_resource("mill")
    problem.add_resource("crew", capacity=3)
    gear = [
        problem.add_task("gear cut", [at(0)], {"mill": span(45), "lathe": span(30)}),
        problem.add_task("gear fit", [at(40)], span(30), uses={"crew": 2}),
        problem.add_task("gear polish", [at(70)], span(9), uses=["mill"], optional=True),
    ]
    axle = [
        problem.add_task("axle cut", [at(38)], {"lathe": span(12)}),
        problem.add_task("axle fit", [at(50)], span(30), uses=["crew", "mill"]),
        problem.add_task("axle dry", [at(80)], span(20)),
        problem.add_task("axle done", [at(100)], span(0)),
    ]
    for job in gear, axle:
        problem.add_constraint([a.end <= b.start for a, b in pairwise(job)])
    problem.add_variable("paint", ["red"])
    return result_with(problem, **{"gear cut.resource": "lathe", "gear polish.present": False})


def drawn(result, size=(9, 4), **options):
    ax = Figure(size).subplots()
    assert result.draw(ax, **options) is ax
    FigureCanvasAgg(ax.figure).draw()
    return ax


def boxes(ax, kind):
    return [
        path.get_extents()
        for it in ax.collections
        if it.get_gid() == kind
        for path in it.get_paths()
    ]


def spans_by_row(ax, kind):
    """The row is that whose name is nearest."""
    rows = dict(zip(ax.get_yticks(), (label.get_text() for label in ax.get_yticklabels())))
    found = []
    for box in boxes(ax, kind):
        nearest = min(rows, key=lambda y: abs(y - (box.y0 + box.y1) / 2))
        found.append((rows[nearest], box.x0, box.x1))
    return sorted(found)


def legend_of(ax):
    """Row by row."""
    texts = ax.get_legend().get_texts()
    corners = {text.get_text(): text.get_window_extent().p0 for text in texts}
    return sorted(corners, key=lambda it: (-round(corners[it][1]), corners[it][0]))


def labels_of(ax):
    """The texts that reach the renderer within the axes, with the times at their two ends."""
    found = []

    def note(renderer, gc, x, y, text, font, *_, **__):
        if ax.bbox.contains(x, ax.figure.bbox.height - y):
            width = renderer.get_text_width_height_descent(text, font, False)[0]
            found.append((text, *ax.transData.inverted().transform([(x, 0), (x + width, 0)])[:, 0]))

    with patch.object(RendererAgg, "draw_text", note):
        ax.figure.canvas.draw()
    return found


@pytest.mark.parametrize("clock", CLOCKS)
def test_everything_is_drawn_at_its_time_on_its_row(clock):
    at, _, place = CLOCKS[clock]
    result = workshop(clock)
    ax = drawn(result)
    expected = {
        "task": [
            *[("crew", 40, 70), ("crew", 50, 80), ("lathe", 0, 30), ("lathe", 38, 50)],
            *[("mill", 50, 80), ("no resource", 80, 100)],
        ],
        "set-up": [("lathe", 33, 38)],
        "break": [("lathe", 60, 70)],
    }
    for kind, spans in expected.items():
        near = [(row, *(pytest.approx(place(at(n)), abs=1e-7) for n in ns)) for row, *ns in spans]
        assert spans_by_row(ax, kind) == near
    [milestone] = (line for line in ax.lines if line.get_gid() == "milestone")
    assert list(milestone.get_xdata()) == [place(at(100))]
    assert ax.get_title("left") == "a schedule of 7 tasks\nabsent: gear polish"
    assert legend_of(ax) == ["gear", "axle", "set-up", "break", "load", "capacity", "milestone"]
    frame = result.to_frame()
    assert list((frame.end - frame.start)[frame.present]) == list(frame.length[frame.present])


@pytest.mark.parametrize(("clock", "zone"), [("datetimes", ""), ("zoned", " JST")])
def test_the_axis_tells_the_users_time_and_day(clock, zone):
    ax = drawn(workshop(clock))
    ticks = [label.get_text() for label in ax.get_xticklabels()]
    assert ticks[0] == "08:00\nMon 01 Mar 2027" + zone
    assert "09:00" in ticks


@pytest.mark.parametrize("days", [30, 70])
def test_weeks_begin_on_mondays(days):
    problem = Problem()
    problem.add_task("build", [date(2027, 3, 10)], timedelta(days))
    ax = drawn(result_with(problem))
    assert {label.get_text()[:3] for label in ax.get_xticklabels()} == {"Mon"}
    assert len(set(np.diff(ax.get_xticks()))) == 1


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*map(st.integers, (0, 1, 1), (12, 6, 4))), min_size=1, max_size=8))
def test_the_profile_is_the_load_and_no_bar_hides_another(tasks):
    problem = Problem()
    problem.add_resource("crew", capacity=4)
    for name, (start, length, amount) in enumerate(tasks):
        problem.add_task(name, [start], length, uses={"crew": amount})
    ax = result_with(problem).draw(Figure().subplots())
    bars = boxes(ax, "task")
    assert sorted((bar.x0, bar.width) for bar in bars) == sorted(task[:2] for task in tasks)
    assert not any(a.padded(-1e-9).overlaps(b) for a, b in combinations(bars, 2))
    [profile] = (it.get_paths()[0] for it in ax.collections if it.get_gid() == "load")
    [limit] = (line.get_ydata()[0] for line in ax.lines if line.get_gid() == "capacity")
    floor = ax.get_ylim()[0]
    for time in range(19):
        load = sum(amount for start, length, amount in tasks if start <= time < start + length)
        heights = (floor + (limit - floor) * (level + 0.5) / 4 for level in range(33))
        assert sum(profile.contains_point((time + 0.5, y)) for y in heights) == load


def test_labels_stay_inside_their_bars_and_appear_on_zooming():
    problem = Problem()
    for machine in range(5):
        problem.add_resource(machine)
        for at in range(100):
            problem.add_task(f"part {machine}/{at}", [at], {machine: 8 if at == 99 else 1})
    ax = drawn(result_with(problem), size=(12, 3))
    for limits, count in (ax.get_xlim(), 5), ((0, 10), 50):
        ax.set_xlim(limits)
        labels = labels_of(ax)
        assert len(labels) == count
        for text, left, right in labels:
            start = int(text.split("/")[1])
            assert start <= left < right <= start + (8 if start == 99 else 1)


def test_a_name_that_does_not_fit_stands_beside_its_bar_or_is_cut():
    problem = Problem()
    long = "a task with a name that goes on and on, part "
    tasks = {"sign": (0, 1), long + "A": (20, 15), long + "B": (35, 15), "wait": (50, 30)}
    for name, (start, length) in (tasks | {"done": (100, 0), "paid": (100, 0)}).items():
        problem.add_task(name, [start], length)
    labels = {text: ends for text, *ends in labels_of(drawn(result_with(problem)))}
    assert 1 < labels["sign"][0] < labels["sign"][1] < 20
    assert all(80 < labels[it][0] < labels[it][1] < 100 for it in ("done", "paid"))
    cut = [(text[:5], text[-6:], ends[0] // 15) for text, ends in labels.items() if "…" in text]
    assert cut == [("a tas", "part A", 1), ("a tas", "part B", 2)]


def test_a_short_bar_shows_its_job_and_an_absent_job_is_named_once():
    problem = Problem()
    for number, length in enumerate([30, 9, 3, 1]):
        first, second = (
            problem.add_task((f"order {number}", step), [at * length], length, optional=True)
            for at, step in enumerate(["long cutting", "long fitting"])
        )
        problem.add_constraint(first.present.implies(first.end <= second.start))
    left_out = {name: False for name in problem.domains if "order 3" in name and "present" in name}
    ax = drawn(result_with(problem, **left_out), color={})
    assert sorted(text for text, *_ in labels_of(ax)) == [
        *("2", "2", "order 0 · long cutting", "order 0 · long fitting", "order 1", "order 1")
    ]
    assert ax.get_title("left").endswith("\nabsent: order 3")


def test_colours_follow_the_jobs_or_the_users_groups():
    def faces(**options):
        ax = drawn(workshop(), **options)
        [bars] = (it for it in ax.collections if it.get_gid() == "task")
        starts = (box.x0 for box in boxes(ax, "task"))
        return dict(zip(starts, map(tuple, bars.get_facecolor()))), legend_of(ax)[:-5]

    by_job, _ = faces()
    assert by_job[0] == by_job[40] != by_job[38] == by_job[50] == by_job[80]
    by_step, legend = faces(color=lambda name: name.split()[1])
    assert by_step[0] == by_step[38] != by_step[40] == by_step[50]
    assert legend == ["cut", "fit", "dry"]
    marked, legend = faces(color={"axle dry": "red"})
    assert (marked[80], legend) == (to_rgba("red"), [])
    assert marked[0] == marked[38] != marked[80]
    assert faces(color=pd.Series({"axle dry": "C1", "axle cut": np.nan}))[1] == ["C1"]
    with pytest.raises(InputError, match="color must be a function"):
        faces(color="red")
    with pytest.raises(InputError, match=r"gives \[1\] for the task 'gear cut'"):
        faces(color=lambda _: [1])


@pytest.mark.parametrize(
    ("rule", "is_one_job"),
    [
        (lambda a, b: a.end + 1 <= b.start, True),
        (lambda a, b: b.start - a.end >= 1, True),
        (lambda a, b: a.present.implies(b.start == a.end), True),
        (lambda a, b: (a.end <= b.start) | (b.end <= a.start), False),
        (lambda a, b: maximum(a.end, b.end) <= 9, False),
        (lambda a, b: a.present == b.present, False),
    ],
)
def test_only_precedences_make_a_job(rule, is_one_job):
    problem = Problem()
    tasks = [problem.add_task(("gear", step), range(9), 1, optional=True) for step in "ab"]
    problem.add_constraint(rule(*tasks))
    jobs = ["gear", "gear"] if is_one_job else [("gear", "a"), ("gear", "b")]
    assert list(result_with(problem).to_frame().job) == jobs


def test_jobs_whose_names_begin_alike_stay_apart():
    problem = Problem()
    tasks = [problem.add_task(f"step {at}", [at], 1) for at in range(4)]
    problem.add_constraint([tasks[0].end <= tasks[2].start, tasks[1].end <= tasks[3].start])
    assert list(result_with(problem).to_frame().job) == ["step 0", "step 1"] * 2


def test_a_job_is_not_named_as_another_jobs_first_task():
    problem = Problem()
    tasks = [problem.add_task(it, [0], 0) for it in ("gear cut", "gear fit", "gear", "ship")]
    problem.add_constraint([tasks[0].end <= tasks[1].start, tasks[2].end <= tasks[3].start])
    assert list(result_with(problem).to_frame().job) == ["gear cut"] * 2 + ["gear"] * 2


def test_the_frame_has_a_row_for_each_task():
    frame = workshop().to_frame().set_index("name")
    assert frame.loc["axle cut"].to_dict() == {
        **{"job": "axle", "resource": "lathe", "start": 38, "end": 50, "length": 12},
        **{"setup": 5, "present": True, "uses": {"lathe": 1}},
    }
    absent = frame.loc["gear polish"]
    assert list(absent.index[absent.isna()]) == ["resource", "start", "end"]
    assert (len(frame), frame.start.dtype, absent.present) == (7, "Int64", False)


@pytest.mark.parametrize("clock", ["dates", "datetimes", "zoned", "pandas", "numpy"])
def test_dates_have_the_types_of_pandas(clock):
    frame = workshop(clock).to_frame()
    assert [frame[it].dtype.kind for it in ("start", "end", "length", "setup")] == list("MMmm")
    assert frame.start[3] == pd.Timestamp(CLOCKS[clock][0](38))


def test_a_notebook_shows_tasks_resources_and_the_other_variables():
    page = html.fromstring(workshop("datetimes")._repr_html_())
    rows = [[cell.text_content() for cell in row] for row in page.iter("tr")]
    assert rows[1] == ["gear cut", "lathe", "2027-03-01 08:00", "2027-03-01 08:30"]
    assert ["crew", "2", "2027-03-01 09:20"] in rows
    assert rows[-4:] == [["absent"], ["gear polish"], ["variable", "value"], ["paint", "red"]]
    assert "a schedule of 7 tasks" in page.text_content()


def test_names_stay_text(tmp_path):
    nasty = r"_<b>$\no$ größe&"
    problem = Problem()
    problem.add_resource(nasty)
    problem.add_task(nasty + "1", [0], {nasty: 1})
    problem.add_task(nasty + "2", [0], 1, optional=True)
    result = result_with(problem, **{nasty + "2.present": False})
    with rc_context({"svg.fonttype": "none"}):
        drawn(result, color=lambda _: nasty + "3").figure.savefig(tmp_path / "chart.svg")
    texts = set(etree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert {nasty, nasty + "1", f"absent: {nasty}2", nasty + "3"} <= texts
    assert nasty + "1" in html.fromstring(result._repr_html_()).text_content()


def test_a_broken_schedule_says_so_and_shows_both_tasks():
    problem = Problem()
    problem.add_resource("lathe")
    for name in "ab":
        problem.add_task(name, [0], {"lathe": 1})
    ax = drawn(result_with(problem))
    assert ax.get_title("left") == "the best assignment breaks 1 constraint"
    assert sorted(text for text, *_ in labels_of(ax)) == ["a", "b"]
    assert len({box.y0 for box in boxes(ax, "task")}) == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("start", [0, MONDAY])
def test_a_solved_schedule_without_a_present_task_gets_its_own_axes(start):
    problem = Problem()
    task = problem.add_task("idle", [start], 1 if start == 0 else MINUTE, optional=True)
    problem.add_constraint(~task.present)
    result = solve(problem, "mac")
    ax = result.draw()
    ax.figure.canvas.draw()
    pyplot.close(ax.figure)
    assert (boxes(ax, "task"), ax.get_title("left")) == ([], "a schedule of 1 task\nabsent: idle")
    assert result.to_frame().start.isna().all()


def test_what_cannot_be_shown_says_why(monkeypatch):
    problem = Problem()
    problem.add_variable("x", [1])
    with pytest.raises(InputError, match="draw shows tasks or routes, and the result has none"):
        result_with(problem).draw()
    with pytest.raises(InputError, match="no assignment: its status is UNKNOWN"):
        Result.unstarted("auto", 1, "time_limit", {}).draw()
    result = workshop()
    with pytest.raises(InputError, match=r"not 'plan\.png'; for a file"):
        result.draw("plan.png")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_frame()

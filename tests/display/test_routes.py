"""Routes as a frame, in a notebook, and as a map."""

import math
import pickle
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import combinations, pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from deap_csp import InputError, Problem, Result, Status
from deap_csp.display.maps.labels import PlaceLabels

XY = {"depot": (0, 0), "a": (3, 0), "b": (3, 4), "c": (0, 4), "d": (-3, 0), "yard": (-3, -4)}
PLAN = {"van": "ab", "bike": "d", "spare": ""}
MONDAY, MINUTE = datetime(2027, 3, 1, 8), timedelta(minutes=1)
# The moment and the span of so many units.
CLOCKS = {
    "integers": (int, int),
    "floats": (lambda n: n / 4, lambda n: n / 4),
    "decimals": (lambda n: Decimal(n) / 10, lambda n: Decimal(n) / 10),
    "spans": (MINUTE.__mul__, MINUTE.__mul__),
    "datetimes": (lambda n: MONDAY + n * MINUTE, MINUTE.__mul__),
    "zoned": (lambda n: MONDAY.replace(tzinfo=ZoneInfo("Asia/Tokyo")) + n * MINUTE, MINUTE.__mul__),
}


def km(here, there):
    return round(math.dist(XY[here], XY[there]))


def result_with(problem, **plans):
    """Each plan has the stops of each vehicle. The result has been through a pickle."""
    assignment = {name: domain[0] for name, domain in problem.domains.items()}
    for name, plan in plans.items():
        fleet = problem.routes[name]._fleet
        routes = [list(map(fleet.stop_number, plan[vehicle])) for vehicle in fleet.vehicles]
        assignment.update(zip(fleet.variables, fleet.values_of(routes)))
    blank = Result.unstarted("auto", 1, "solved", {})
    result = replace(blank, status=Status.SAT, assignment=assignment, violations=0)
    return pickle.loads(pickle.dumps(result._of(problem)))


def delivery(clock="integers", plan=PLAN, start="depot", **options):
    at, span = CLOCKS[clock]
    problem = Problem()
    routes = problem.add_routes("round", list("abcd"), list(plan), start, optional=True, **options)
    earliest = {"depot": at(0), "b": at(20)}
    routes.clock(lambda *leg: span(km(*leg)), service=span(2), earliest=earliest)
    routes.total({"a": 5, "b": -2, "c": 1, "d": 7}, "van")
    routes.distance(km)
    return result_with(problem, round=plan)


def drawn(result, positions=XY, **options):
    ax = FigureCanvasAgg(Figure()).figure.add_subplot()
    assert result.draw(positions, ax, **options) is ax
    ax.figure.canvas.draw()
    return ax


def legs_of(ax):
    [legs] = [it for it in ax.collections if it.get_gid() == "leg"]
    ends = (tuple(map(tuple, leg.tolist())) for leg in legs.get_segments())
    return dict(zip(ends, map(tuple, legs.get_colors().tolist())))


def marked(ax, kind):
    lines = (line for line in ax.lines if line.get_gid() == kind)
    return {tuple(point) for line in lines for point in line.get_xydata().tolist()}


def labels_of(ax):
    [labels] = ax.findobj(PlaceLabels)
    return dict(labels.fitted(ax.figure.canvas.get_renderer()))


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_frame_has_a_row_for_each_visit_and_each_stop_left_out(clock):
    at, frame = CLOCKS[clock][0], delivery(clock).to_frame()
    assert " ".join(frame) == "vehicle position stop visited arrival start end load distance"
    assert frame[:3].to_numpy().tolist() == [
        ["van", 0, "a", True, at(3), at(3), at(5), 5, 3],
        ["van", 1, "b", True, at(9), at(20), at(22), 3, 7],
        ["bike", 0, "d", True, at(3), at(3), at(5), 7, 3],
    ]
    assert frame.iloc[3].dropna().to_dict() == {"stop": "c", "visited": False}
    kinds = {"integers": "i", "floats": "f", "decimals": "O", "spans": "m"}
    assert (frame["start"].dtype.kind, frame["load"].dtype.kind) == (kinds.get(clock, "M"), "i")


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.permutations("abcd"),
    st.lists(st.sampled_from([0, 1, None]), min_size=4, max_size=4),
    st.sampled_from(["depot", None]),
    st.sampled_from(["depot", "yard", None]),
)
def test_the_frame_and_the_map_agree_with_the_terms(order, owners, start, end):
    plan = {van: [it for it, owner in zip(order, owners) if owner == van] for van in (0, 1)}
    problem = Problem()
    routes = problem.add_routes("round", list("abcd"), 2, start, end, optional=True)
    clocks = routes.clock(km, earliest={"c": 9}), routes.clock(km, service=0.5)
    result = result_with(problem, round=plan)
    frame = result.to_frame()
    assert sorted(frame["stop"]) == list("abcd")
    for row in frame.to_dict("records"):
        stop = row["stop"]
        assert row["vehicle"] == result.value(routes.vehicle(stop))
        if row["visited"]:
            terms = routes.position(stop), *(clock.at(stop) for clock in clocks)
            assert [row["position"], row["start"], row["start 2"]] == [*map(result.value, terms)]
    ax = drawn(result)
    paths = ([XY[it] for it in (start, *stops, end) if it] for stops in plan.values() if stops)
    assert legs_of(ax).keys() == {leg for path in paths for leg in pairwise(path)}
    assert marked(ax, "depot") == {XY[it] for it in (start, end) if it}
    assert marked(ax, "left out") == {XY[it] for it, owner in zip(order, owners) if owner is None}
    assert marked(ax, "stop") == {XY[it] for stops in plan.values() for it in stops}


def test_several_sets_of_routes_beside_tasks():
    problem = Problem()
    problem.add_task("load", range(5), 2)
    problem.add_routes("early", ["a", "b"], ["van"], "depot").distance(km)
    problem.add_routes("late", ["d"], ["van"], "yard")
    problem.add_routes("never", [], ["van"], "yard")
    result = result_with(problem, early={"van": "ba"}, late={"van": "d"})
    frame = result.to_frame("visits")
    assert frame[["routes", "stop"]].to_numpy().tolist() == [
        *(["early", "b"], ["early", "a"], ["late", "d"])
    ]
    assert frame["distance"].dropna().tolist() == [5, 9]
    assert list(result.to_frame()["name"]) == ["load"]
    assert legend_of(drawn(result))[:2] == ["early · van: 2 stops", "late · van: 1 stop"]
    assert legend_of(drawn(result, None)) == ["load"]
    with pytest.raises(InputError, match="the result has no tasks"):
        delivery().to_frame("tasks")
    with pytest.raises(InputError, match="""must be "tasks" or "visits", not 'stops'"""):
        result.to_frame("stops")


def test_a_notebook_shows_each_vehicle_and_no_variable_of_the_routes():
    result = delivery("datetimes", {"van": "ab", "<b>": "d", "spare": ""})
    assert repr(result).startswith("<Result SAT: 3 visits on 2 routes")
    rows = html.fromstring(result._repr_html_()).iter("tr")
    assert [[cell.text for cell in row] for row in rows] == [
        ["vehicle", "route", "stops", "back", "load", "distance"],
        ["van", "depot → a → b → depot", "2", "2027-03-01 08:27", "3", "12"],
        ["<b>", "depot → d → depot", "1", "2027-03-01 08:08", "7", "6"],
        ["left out"],
        ["c"],
    ]


def test_a_small_map_names_everything():
    ax = delivery().draw(XY)
    assert ax.figure.number in pyplot.get_fignums()  # so a notebook shows it
    ax.figure.canvas.draw()
    assert ax.get_title("left") == "3 visits on 2 routes\nleft out: c"
    assert legend_of(ax) == ["van: 2 stops", "bike: 1 stop", "depot", "left out"]
    assert labels_of(ax).keys() == {"depot", *"abcd"}
    [arrows] = [it for it in ax.collections if it.get_gid() == "arrow"]
    ways = np.sign([arrows.U, arrows.V]).T.tolist()
    assert ways == [np.sign(np.subtract(there, here)).tolist() for here, there in legs_of(ax)]
    pyplot.close(ax.figure)


def test_colours_by_vehicle_or_by_group():
    def colors(**options):
        legs = legs_of(ax := drawn(delivery(), **options))
        return legs[XY["a"], XY["b"]], legs[XY["depot"], XY["d"]], legend_of(ax)[:-2]

    assert colors()[0] != colors()[1]
    van, bike, legend = colors(color=lambda _: "own")
    assert (van, legend) == (bike, ["own: 3 stops"])
    assert colors(color={"van": "red"})[::2] == (to_rgba("red"), [])
    with pytest.raises(InputError, match="color must be a function of a vehicle's name"):
        colors(color="red")


def test_a_large_map_has_names_only_when_zoomed_in_and_its_result_no_matrix():
    xy, problem = np.random.default_rng(1).random((1001, 2)), Problem()
    routes = problem.add_routes("round", range(1, 1001), 40, 0)
    routes.distance(np.ones((1001, 1001), int))
    result = result_with(problem, round={van: range(1 + van, 1001, 40) for van in range(40)})
    assert len(pickle.dumps(result)) < 100_000
    ax = drawn(result, xy)
    assert (len(legs_of(ax)), labels_of(ax), legend_of(ax)) == (1040, {}, ["depot"])
    ax.set(xlim=(0, 0.2), ylim=(0, 0.2))
    labels = labels_of(ax)
    assert len(labels) > 20
    assert all(xy[int(name)].max() <= 0.2 for name in labels)
    assert not any(first.overlaps(second) for first, second in combinations(labels.values(), 2))


def test_places_at_one_point_with_names_that_look_like_formulas():
    problem = Problem()
    problem.add_routes("round", [r"$\no$", "b"], [r"_$\no$"], "depot")
    ax = drawn(result_with(problem, round={r"_$\no$": [r"$\no$", "b"]}), lambda _: (1, 1))
    assert list(labels_of(ax)) == [r"depot, $\no$ and 1 more"]
    assert legend_of(ax)[0] == r"_$\no$: 2 stops"


FRAME = pd.DataFrame.from_dict(XY, "index", columns=["x", "y"])


@pytest.mark.parametrize(
    ("positions", "aspect"),
    [
        (XY.get, 1),
        (pd.Series(XY), 1),
        (FRAME.set_axis(["east", "north"], axis=1), 1),
        (FRAME.assign(kilos=1)[["kilos", "y", "x"]], 1),
        (FRAME.set_axis(["Lon", "Lat"], axis=1)[["Lat", "Lon"]], 1 / math.cos(math.radians(1.6))),
    ],
)
def test_positions_in_each_form(positions, aspect):
    ax = drawn(delivery(), positions)
    assert marked(ax, "stop") == {XY[it] for it in "abd"}
    assert ax.get_aspect() == pytest.approx(aspect)


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        (None, r"a map needs positions: the \(x, y\) of each place.*function$"),
        ("map.png", "a map needs positions.*, not 'map.png'"),
        ({"a": (0, 0)}, "positions lacks the place 'depot'; it has 'a'"),
        (FRAME.reset_index(), "lacks the place 'depot'; it has 0, 1, 2 and 3 more"),
        (list(XY.values()), r"'depot' is no number of a row; write dict\(zip"),
        (XY | {"c": (1, math.nan)}, r"gives \(1, nan\) for the place 'c', not two finite numbers"),
        (XY | {"a": "12"}, "gives '12' for the place 'a'"),
        (XY | {"a": (1, 2, 3)}, r"gives \(1, 2, 3\) for the place 'a'"),
        (FRAME.assign(z=0).drop(columns="x").assign(w=1), "needs the columns.*has y, z, w"),
        (pd.concat([FRAME, FRAME[1:2] + 1]), "two different rows for the place 'a'"),
        (FRAME.set_axis(["lon", "lat"], axis=1) * 30, "the latitude 120, past a pole"),
    ],
)
def test_bad_positions_are_named_and_leave_no_figure(positions, message):
    figures = pyplot.get_fignums()
    with pytest.raises(InputError, match=message):
        delivery().draw(positions)
    assert pyplot.get_fignums() == figures

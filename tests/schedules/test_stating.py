"""Tasks and resources as a user meets them: errors, messages, starts, files and studies."""

import copy
import pickle
import re
import warnings
from datetime import datetime, timedelta

import pytest

import deap_csp
from deap_csp import InputError, InputWarning, NoOverlap, Problem, maximum
from deap_csp.study import compare
from deap_csp.study.running.problem_digest import problem_digest

MONDAY, MINUTE, DAY = datetime(2025, 1, 6), timedelta(minutes=1), range(60)


def workshop(setup=5, lunch=(30, 40), fitters=3, length=8, needed=2, starts=DAY):
    problem = Problem()
    problem.add_resource("lathe", setup=lambda first, second: setup, breaks=[lunch])
    problem.add_resource("mill")
    problem.add_resource("fitters", capacity=fitters)
    problem.add_task("cut", starts, {"lathe": length, "mill": 25}, optional=True)
    problem.add_task("drill", starts, 6, ["lathe"])
    problem.add_task("fit", starts, 4, {"fitters": needed})
    problem.add_task("paint", starts, 4, {"fitters": 2})
    tasks = problem.tasks
    problem.add_constraint(tasks["cut"].end <= tasks["fit"].start)
    problem.minimize(maximum(it.end for it in tasks.values()) + 50 * ~tasks["cut"].present)
    return problem


def with_setup(problem, setup):
    problem.add_resource("saw", setup=setup)
    problem.add_task("a", DAY, 1, "saw")
    problem.add_task("b", DAY, 1, "saw")
    problem.refresh()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((DAY, -1), "its length cannot be negative, but it is -1"),
        ((DAY, {"mill": -1}), "its length on 'mill' cannot be negative"),
        ((DAY, float("nan")), "its length must be a number or a timedelta, not nan"),
        ((DAY, MINUTE), "but the starts are numbers"),
        ((DAY, {"lath": 1}), "unknown resource 'lath'; did you mean 'lathe'?"),
        ((DAY, 1, "oven"), "unknown resource 'oven'; add it first"),
        ((DAY, 1, ["mill", "mill"]), "it lists 'mill' twice"),
        ((DAY, 1, {"fitters": -1}), "its use of 'fitters' cannot be negative"),
        ((DAY, 1, {"fitters": 4}), "it fits nowhere: it needs 4 of 'fitters', whose capacity is 3"),
        ((DAY, 1, {"lathe": 0.5}), "'lathe' has set-ups, so a task uses 1 of it"),
        ((range(25, 40), 6, "lathe"), "it fits nowhere: from none of its starts can it run for 6"),
        ((DAY, {}), "it fits nowhere: its length names no resource"),
        (([], 1), "it fits nowhere: it has no starts"),
        ((60, 1), "its starts are a collection"),
        ((["noon"], 1), "must be all numbers or all dates"),
        (([MONDAY], MINUTE), "and task 'cut' at 0"),
        ((DAY, 1, (), "yes"), "optional is True or False"),
    ],
)
def test_a_bad_task_is_named_and_leaves_no_trace(arguments, cause):
    problem = workshop()
    with pytest.raises(InputError, match=f"^task 'weld': .*{re.escape(cause)}"):
        problem.add_task("weld", *arguments)
    assert (repr(problem), problem_digest(problem)) == (repr(it := workshop()), problem_digest(it))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda it: it.add_resource("mill"), "resource 'mill' is declared twice"),
        (lambda it: it.add_task("cut", DAY, 1), "task 'cut' is declared twice"),
        (lambda it: it.add_resource(None), "stands for no resource"),
        (lambda it: it.add_resource("saw", -1), "'saw': its capacity cannot be negative"),
        (lambda it: it.add_resource("saw", 2, {}), "'saw': a set-up needs a capacity of 1"),
        (lambda it: it.add_resource("saw", setup=5), "write lambda first, second: 5"),
        (lambda it: it.add_resource("saw", breaks=(1, 2)), "'saw': its breaks are a list of pairs"),
        (lambda it: it.add_resource("saw", breaks=[(2, 1)]), "ends before it starts"),
        (lambda it: with_setup(it, {("a", "b"): -1}), "from 'a' to 'b' cannot be negative"),
        (lambda it: with_setup(it, lambda a, b: None), "from 'a' to 'b' must be a number"),
        (lambda it: with_setup(it, lambda a, b: 1 / 0), r"saw .* ZeroDivisionError .*\('a', 'b'\)"),
        (lambda it: it.tasks["cut"] <= 3, "<Task 'cut'> is not a term; write its .start"),
        (lambda it: it.tasks["cut"].end <= it.tasks["fit"], "<Task 'fit'> is not a term"),
        (lambda it: maximum(it.tasks.values()), "<Task 'cut'> is not a term"),
        (lambda it: it.tasks["cut"].resource == it.resources["mill"], "with its .name"),
        (lambda it: it.minimize(it.add_variable("t", [MONDAY])), r"\(end - opening\) //"),
    ],
)
def test_a_slip_gets_its_cause(slip, message):
    with pytest.raises(InputError, match=message):
        slip(workshop())


def test_set_ups_that_name_no_tasks_get_a_warning():
    with pytest.warns(InputWarning, match=r"'saw': no key of its setup, such as \('oak', 'ash'\)"):
        with_setup(workshop(), {("oak", "ash"): 3})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with_setup(workshop(), {("oak", "ash"): 3, ("a", "b"): 1})


SOUND = {
    **{"cut.start": 0, "cut.resource": "lathe", "drill.start": 13},
    **{"fit.start": 8, "paint.start": 12},
}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({}, []),
        ({"drill.start": 7}, ["cut and drill overlap on lathe"]),
        ({"drill.start": 7, "cut.resource": None}, []),
        (
            {"drill.start": 12},
            ["drill follows cut too soon on lathe, where the set-up between them takes 5"],
        ),
        ({"drill.start": 25}, ["drill runs on lathe in its break from 30 to 40"]),
        ({"paint.start": 11}, ["fit and paint need 4 of fitters at 11, above its capacity of 3"]),
        ({"cut.resource": "mill"}, ["cut.end <= fit.start"]),
    ],
)
def test_what_is_broken_is_said_in_the_users_words(change, said):
    problem = workshop()
    broken = problem.violated(SOUND | change)
    assert list(map(str, broken)) == said
    assert all(it in problem.constraints for it in broken)


def test_the_last_free_task_is_not_counted_in_a_break():
    problem = Problem()
    problem.add_resource("lathe", breaks=[(30, 40)])
    problem.add_task("cut", [0], 5, "lathe")
    problem.add_task("drill", DAY, 5, "lathe")
    assert deap_csp.count(problem) == len([*range(5, 26), *range(40, 60)])


def test_a_start_takes_each_term_that_decides_a_choice():
    problem = workshop()
    cut, drill = problem.tasks["cut"], problem.tasks["drill"]
    start = {task.start: 20 + 20 * place for place, task in enumerate([drill, cut])}
    start |= {"fit.start": 50, "paint.start": 0, drill.resource: "lathe", cut.present: False}
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        result = deap_csp.solve(problem, start=start, max_evaluations=0)
    assert (result.value(cut.resource), result.value(cut.end), result.objective) == (None, 40, 104)
    with pytest.warns(InputWarning, match=r"drill\.resource"):
        deap_csp.solve(problem, start={drill.resource: "mill"}, max_evaluations=0)


def test_a_copy_takes_tasks_of_its_own_and_a_result_pickles():
    problem = workshop()
    other = copy.copy(problem)
    other.add_task("turn", [0], 29, "lathe")
    result = pickle.loads(pickle.dumps(deap_csp.solve(problem, "mac")))
    assert (result.objective, deap_csp.solve(other, "mac").objective) == (19, 46)
    assert result.value(problem.tasks["cut"].resource) == "lathe"


def test_a_studys_digest_follows_every_change_and_not_the_compilation():
    changes = [{}, {"setup": 6}, {"lunch": (30, 41)}, {"fitters": 4}, {"length": 9}, {"needed": 1}]
    problems = [workshop(**change) for change in changes]
    digests = list(map(problem_digest, problems))
    assert len({*digests}) == len(changes)
    assert problems[0].network
    assert problem_digest(problems[0]) == digests[0]


def test_a_study_takes_a_schedule_and_its_file(tmp_path):
    deap_csp.save(workshop(), path := tmp_path / "workshop.xml")
    study = compare([workshop(), path], ["mac"], runs=1, out=tmp_path / "study")
    assert [record["objective"] for record in study.records()] == [19, 19]


def reloaded(problem, path, edit=lambda text: text, **settings):
    deap_csp.save(problem, path, **settings)
    path.write_bytes(edit(path.read_text()).encode())
    return deap_csp.load(path)


def test_a_file_keeps_the_schedule_through_other_line_ends(tmp_path):
    problem = reloaded(workshop(), tmp_path / "a.xml", lambda text: text.replace("\n  ", "\r\n\t"))
    assert '"version":5' in (tmp_path / "a.xml").read_text()
    assert [it.name for it in problem.constraints] == [it.name for it in workshop().constraints]
    assert problem.resources["lathe"].setup == {("cut", "drill"): 5, ("drill", "cut"): 5}
    assert str(*problem.violated(SOUND | {"drill.start": 7})) == "cut and drill overlap on lathe"


@pytest.mark.parametrize(
    ("old", "new", "violated"), [("(le,4)", "(le,5)", 0), ('"capacity":4', '"capacity":5', 1)]
)
def test_an_edited_file_means_what_its_constraints_say(old, new, violated, tmp_path):
    with pytest.warns(InputWarning, match="it was edited .* without its tasks"):
        problem = reloaded(
            workshop(fitters=4, needed=3), tmp_path / "a.xml", lambda it: it.replace(old, new)
        )
    assert not problem.tasks
    assert len(problem.violated(SOUND | {"paint.start": 11})) == violated


def test_a_file_keeps_a_resource_that_is_a_wish_or_is_removed(tmp_path):
    original = workshop()
    original.constraints[0].weight = 2
    original.remove_constraint("fitters")
    problem = reloaded(original, tmp_path / "a.xml")
    assert [it.name for it in problem.constraints] == ["mill", "cut.end <= fit.start"]
    [wish] = problem.violated(SOUND | {"drill.start": 7}, soft=True)
    assert (str(wish), wish.weight) == ("cut and drill overlap on lathe", 2)


def test_a_name_that_cannot_be_stored_costs_only_the_tasks(tmp_path):
    problem = workshop()
    problem.add_task(object(), [0], 29, "lathe")
    with pytest.warns(InputWarning, match="will load without its tasks"):
        problem = reloaded(problem, tmp_path / "a.xml")
    assert deap_csp.solve(problem, "mac").objective == 46


def test_a_file_with_a_long_horizon_is_short(tmp_path):
    problem = workshop(starts=range(10**6))
    problem.add_constraint(problem.tasks["fit"].start >= 50_000)
    assert len(reloaded(problem, tmp_path / "a.xml").network.domains[3]) == 950_000
    assert (tmp_path / "a.xml").stat().st_size < 10_000
    problem = Problem()
    x, y = problem.add_variables("xy", range(200_000)).values()
    problem.add_constraint(NoOverlap([5, 5]), [x, y])
    assert reloaded(problem, tmp_path / "a.xml").network

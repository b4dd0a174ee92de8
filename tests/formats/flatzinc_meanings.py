"""What each predicate means, in plain Python, and random files with their solutions.

In a signature, i is an integer variable, b a Boolean one, c a constant, p a truth value and s a
set. A capital is an array of those, and all arrays of one constraint are equally long.
"""

import itertools
import operator
from functools import partial


def quotient(a, b):
    return int(a / b) if b else None


def power(a, b):
    return a**b if b >= 0 else quotient(1, a**-b)


def cell(index, items):
    return items[index - 1] if 1 <= index <= len(items) else None


def linear(compare, factors, values, limit):
    return compare(sum(map(operator.mul, factors, values)), limit)


def tour(successors, first):
    """The places on the cycles that are no loops, if they make one cycle; else None."""
    if sorted(successors) != list(range(first, first + len(successors))):
        return None
    following = {at: to for at, to in enumerate(successors, first) if at != to}
    places = list(following)[:1]
    while places and following[places[-1]] != places[0]:
        places.append(following[places[-1]])
    return len(places) if len(places) == len(following) else None


def apart(is_strict, *axes):
    boxes = list(zip(*(zip(*axis) for axis in axes)))
    solid = [box for box in boxes if is_strict or all(length for _, length in box)]
    return all(
        any(a + m <= b or b + n <= a for (a, m), (b, n) in zip(one, other))
        for one, other in itertools.combinations(solid, 2)
    )


def cumulative(starts, lengths, heights, capacity):
    tasks = list(zip(starts, lengths, heights))
    loads = (sum(h for s, n, h in tasks if s <= time < s + n) for time in range(-20, 20))
    return not tasks or (min(lengths + heights) >= 0 and max(loads) <= capacity)


def cardinality(closed, items, cover, least, most):
    is_within = all(low <= items.count(it) <= high for it, low, high in zip(cover, least, most))
    return is_within and (not closed or set(items) <= set(cover))


def packed(compare, loads, bins, sizes, first):
    numbers = range(first, first + len(loads))
    totals = [sum(size for at, size in zip(bins, sizes) if at == number) for number in numbers]
    return all(it in numbers for it in bins) and all(map(compare, totals, loads))


def inverse(one, other, first, other_first):
    pairs = set(enumerate(one, first))
    return pairs == {(value, place) for place, value in enumerate(other, other_first)}


def different(items, exempt=()):
    return all(items.count(it) == 1 or it in exempt for it in items)


ORDER = {name: getattr(operator, name) for name in ("eq", "ne", "le", "lt")}
CONDITIONS = {
    **{f"int_{name}": ("ii", compare) for name, compare in ORDER.items()},
    **{f"bool_{name}": ("bb", ORDER[name]) for name in ("eq", "le", "lt")},
    **{f"int_lin_{name}": ("CIc", partial(linear, ORDER[name])) for name in ("eq", "ne", "le")},
    "bool_lin_le": ("CBc", partial(linear, operator.le)),
    "bool_xor": ("bb", operator.ne),
    "bool_clause": ("BB", lambda some, others: any(some) or not all(others)),
    "array_bool_xor": ("B", lambda items: sum(items) % 2 == 1),
    "set_in": ("is", lambda value, members: value in members),
}
# The last letter is that of the result.
FUNCTIONS = {
    **{f"{name}_reif": (signature + "b", it) for name, (signature, it) in CONDITIONS.items()},
    "int_abs": ("ii", abs),
    "int_plus": ("iii", operator.add),
    "int_times": ("iii", operator.mul),
    "int_div": ("iii", quotient),
    "int_mod": ("iii", lambda a, b: a - b * quotient(a, b) if b else None),
    "int_pow": ("iii", power),
    "int_pow_fixed": ("ici", power),
    "int_min": ("iii", min),
    "int_max": ("iii", max),
    "bool2int": ("bi", int),
    "bool_not": ("bb", operator.not_),
    "bool_and": ("bbb", operator.and_),
    "bool_or": ("bbb", operator.or_),
    "array_bool_and": ("Bb", all),
    "array_bool_or": ("Bb", any),
    "bool_lin_eq": ("CBi", lambda factors, values: sum(map(operator.mul, factors, values))),
    "array_int_element": ("iCi", cell),
    "array_bool_element": ("iPb", cell),
    "array_var_int_element": ("iIi", cell),
    "array_var_bool_element": ("iBb", cell),
}
AGGREGATES = {
    "array_int_maximum": partial(max, default=None),
    "array_int_minimum": partial(min, default=None),
    "fzn_nvalue": lambda items: len(set(items)),
}
GLOBALS = {
    "fzn_all_different_int": ("I", different),
    "fzn_alldifferent_except": ("Is", different),
    "fzn_global_cardinality": ("ICI", lambda x, v, n: cardinality(False, x, v, n, n)),
    "fzn_global_cardinality_closed": ("ICI", lambda x, v, n: cardinality(True, x, v, n, n)),
    "fzn_global_cardinality_low_up": ("ICCC", partial(cardinality, False)),
    "fzn_global_cardinality_low_up_closed": ("ICCC", partial(cardinality, True)),
    "fzn_cumulative": ("IIIi", cumulative),
    "fzn_disjunctive": ("II", lambda s, d: min([0, *d]) == 0 and apart(False, (s, d))),
    "fzn_disjunctive_strict": ("II", lambda s, d: min([0, *d]) == 0 and apart(True, (s, d))),
    "fzn_diffn": ("IIII", lambda x, y, w, h: apart(True, (x, w), (y, h))),
    "fzn_diffn_nonstrict": ("IIII", lambda x, y, w, h: apart(False, (x, w), (y, h))),
    "deap_circuit": ("Ic", lambda items, first: tour(items, first) == len(items)),
    "deap_subcircuit": ("Ic", lambda items, first: tour(items, first) is not None),
    "fzn_lex_less_int": ("II", operator.lt),
    "fzn_lex_lesseq_bool": ("BB", operator.le),
    "deap_inverse": ("IIcc", inverse),
    "deap_bin_packing_capa": ("CICc", partial(packed, operator.le)),
    "deap_bin_packing_load": ("IICc", partial(packed, operator.eq)),
}
PREDICATES = [*CONDITIONS, *(f"{it}_imp" for it in CONDITIONS), *FUNCTIONS, *AGGREGATES, *GLOBALS]


class RandomFile:
    """Built item by item, beside the list of all its solutions."""

    def __init__(self, rng):
        self.rng, self.solutions = rng, [{}]
        self.names, self.outputs = {"i": [], "b": []}, []
        self._declarations, self._constraints = [], []
        for letter in "iiibb":
            self._declare(letter)

    def text(self, goal="satisfy"):
        self.rng.shuffle(self._constraints)
        return "\n".join([*self._declarations, *self._constraints, f"solve {goal};"])

    def shown(self):
        return {tuple(solution[name] for name in self.outputs) for solution in self.solutions}

    def post(self, name):
        rng = self.rng
        if name in FUNCTIONS or name in AGGREGATES:
            signature, function = FUNCTIONS.get(name) or ("Ii", AGGREGATES[name])
            inputs = self._arguments(signature[:-1])
            is_new = rng.random() < 0.8
            result = self._declare(signature[-1], True) if is_new else self._item(signature[-1])
            arguments = [result, *inputs] if name in AGGREGATES else [*inputs, result]
            self._keep(lambda *values: function(*values[:-1]) == values[-1], [*inputs, result])
            return self._write(name, arguments, result if rng.random() < 0.8 else None)
        signature, holds = GLOBALS.get(name) or CONDITIONS[name.removesuffix("_imp")]
        arguments, defined = self._arguments(signature), None
        if name == "int_lin_eq" and rng.random() < 0.7:
            arguments[0].append(rng.choice([1, -1, -1, 2]))
            arguments[1].append(defined := self._declare("i", True))
        if name.endswith("_imp"):
            arguments.append(defined := self._item("b"))
            self._keep(lambda *values: not values[-1] or holds(*values[:-1]), arguments)
        else:
            self._keep(holds, arguments)
        return self._write(name, arguments, defined)

    def _declare(self, letter, is_result=False):
        rng, name = self.rng, f"{letter}{len(self._declarations)}"
        low = rng.choice([-9, -9, -2, 0] if is_result else [-2, -1, 0, 0, 1])
        values = range(low, rng.choice([3, 10, 10]) if is_result else low + rng.randint(2, 4))
        values = set(rng.sample(values, len(values) - 1)) if rng.random() < 0.2 else values
        is_output = not self.outputs or rng.random() < (0.15 if is_result else 0.9)
        note = "output_var" if is_output else "var_is_introduced"
        kind, values = ("bool", (0, 1)) if letter == "b" else (written(values), values)
        self._declarations.append(f"var {kind}: {name} :: {note};")
        self.solutions = [{**old, name: value} for old in self.solutions for value in values]
        self.names[letter] += [name] * (1 + is_result)
        self.outputs += [name] * is_output
        return name

    def _item(self, letter):
        rng = self.rng
        if letter == "s":
            return rng.choice([range(rng.randint(-1, 3), 3), set(rng.sample(range(-2, 5), 3))])
        if letter in self.names and rng.random() < 0.85:
            return rng.choice(self.names[letter])
        return rng.random() < 0.5 if letter in "bp" else rng.choice([-2, -1, 0, 0, 1, 1, 2, 3])

    def _arguments(self, signature):
        length = self.rng.choice([0, 1, 2, 2, 2, 3, 3, 3])
        return [
            self._item(it) if it.islower() else [self._item(it.lower()) for _ in range(length)]
            for it in signature
        ]

    def _keep(self, holds, arguments):
        self.solutions = [it for it in self.solutions if holds(*valued(arguments, it))]

    def _write(self, name, arguments, defined):
        note = f" :: defines_var({defined})" if isinstance(defined, str) else ""
        self._constraints.append(f"constraint {name}({written(arguments)[1:-1]}){note};")


def valued(argument, solution):
    if isinstance(argument, list):
        return [valued(item, solution) for item in argument]
    return solution[argument] if isinstance(argument, str) else argument


def written(argument):
    if isinstance(argument, range):
        return f"{argument.start}..{argument.stop - 1}"
    if isinstance(argument, (list, set)):
        items = ", ".join(map(written, argument))
        return f"[{items}]" if isinstance(argument, list) else f"{{{items}}}"
    return str(argument).lower()

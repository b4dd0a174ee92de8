% For each state from 1, `next` has a row with the next state for each symbol, or 0.
predicate deap_regular(
    array[int] of var int: x, set of int: symbols, array[int] of int: next, int: start,
    set of int: accept
);

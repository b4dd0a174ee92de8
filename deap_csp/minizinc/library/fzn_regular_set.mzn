include "deap_regular.mzn";

predicate fzn_regular_set(
    array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0,
    set of int: F
) = deap_regular(x, S, array1d(d), q0, F);

% Later versions declare this older name without a body, and stop unless this file gives it one.
predicate fzn_regular(
    array[int] of var int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0,
    set of int: F
) = fzn_regular_set(x, Q, S, d, q0, F);

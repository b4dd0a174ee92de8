% FlatZinc's arrays begin at 1, so the last two say where these began.
predicate deap_inverse(
    array[int] of var int: f, array[int] of var int: invf, int: f_first, int: invf_first
);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
    if length(f) = 0 \/ length(invf) = 0 then length(f) = length(invf)
    else deap_inverse(f, invf, min(index_set(f)), min(index_set(invf))) endif;

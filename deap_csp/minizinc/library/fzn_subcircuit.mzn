% FlatZinc's arrays begin at 1, so `first` says where this one began.
predicate deap_subcircuit(array[int] of var int: x, int: first);

predicate fzn_subcircuit(array[int] of var int: x) =
    if length(x) = 0 then true else deap_subcircuit(x, min(index_set(x))) endif;

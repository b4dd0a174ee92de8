% The bins are numbered from `first`.
predicate deap_bin_packing_capa(
    array[int] of int: capacity, array[int] of var int: bin, array[int] of int: w, int: first
);
predicate deap_bin_packing_load(
    array[int] of var int: load, array[int] of var int: bin, array[int] of int: w, int: first
);

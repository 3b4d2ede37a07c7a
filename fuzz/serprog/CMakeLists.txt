norsim_fuzzer(serprog SOURCES serprog.c SEEDS seeds RUNS 3000)

norsim_fuzzer(script SOURCES fuzz_script.c SEEDS seeds RUNS 3000)

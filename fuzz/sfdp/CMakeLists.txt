norsim_fuzzer(sfdp_dump SOURCES fuzz_sfdp.c SEEDS seeds)

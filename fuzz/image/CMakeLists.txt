norsim_fuzzer(state SOURCES state.c SEEDS state_seeds RUNS 2000)

norsim_fuzzer(ihex SOURCES firmware.c SEEDS ihex_seeds RUNS 2000)
target_compile_definitions(fuzz_ihex PRIVATE FORMAT=NSI_FORMAT_IHEX)
norsim_fuzzer(srec SOURCES firmware.c SEEDS srec_seeds RUNS 2000)
target_compile_definitions(fuzz_srec PRIVATE FORMAT=NSI_FORMAT_SREC)

norsim_fuzzer(bus SOURCES fuzz_bus.c LIBRARIES pins_test_support RUNS 1000)

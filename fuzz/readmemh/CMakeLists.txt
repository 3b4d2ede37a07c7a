norsim_fuzzer(readmemh SOURCES fuzz_readmemh.c ${PROJECT_SOURCE_DIR}/hdl/readmemh.c SEEDS seeds)
target_include_directories(fuzz_readmemh PRIVATE ${PROJECT_SOURCE_DIR}/hdl)

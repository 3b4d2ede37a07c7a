norsim_fuzzer(driver_sfdp SOURCES fuzz.c ${PROJECT_SOURCE_DIR}/tests/driver/table_chip.c
    LIBRARIES nordrv SEEDS seeds)

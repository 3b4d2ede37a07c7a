norsim_c_bench(driver SOURCES rates.c whole_chip.c main.c LIBRARIES nordrv)

norsim_c_test(snapshots SOURCES snapshots.c LIBRARIES power_bus)

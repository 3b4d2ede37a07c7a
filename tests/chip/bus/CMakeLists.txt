norsim_c_test(bus SOURCES operations.c shortcuts.c streams.c)

norsim_c_test(part_tables SOURCES currents.c tables.c made_up/family.c)

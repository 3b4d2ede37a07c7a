norsim_c_test(fl1_k SOURCES identity.c protection.c reads.c registers.c states.c writes.c)

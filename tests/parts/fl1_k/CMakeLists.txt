norsim_c_test(fl1_k SOURCES identity.c protection.c reads.c registers.c states.c writes.c)
norsim_script_test(fl1_k_scripts)

norsim_c_test(generic SOURCES generic.c)

norsim_c_test(fl_d SOURCES fl_d.c)

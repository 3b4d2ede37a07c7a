norsim_c_test(fl_d SOURCES fl_d.c)
norsim_script_test(fl_d_scripts)

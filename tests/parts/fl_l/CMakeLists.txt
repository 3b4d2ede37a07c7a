norsim_glob(sources *.c)
norsim_c_test(fl_l SOURCES ${sources} COST 2)
norsim_script_test(fl_l_scripts)

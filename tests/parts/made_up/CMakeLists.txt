norsim_c_test(made_up SOURCES engine.c family.c tools.c)

norsim_c_bench(model SOURCES model.c)

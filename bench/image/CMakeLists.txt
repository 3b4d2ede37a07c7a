norsim_c_bench(image_writes SOURCES writes.c)
norsim_python_bench(image_formats formats.py)

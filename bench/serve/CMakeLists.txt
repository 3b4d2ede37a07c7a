add_executable(plain_serprog plain_serprog.c)
norsim_strict(plain_serprog)
target_link_libraries(plain_serprog PRIVATE norsim_internal)

norsim_python_bench(flashrom flashrom.py)
norsim_python_bench(serve_memory memory.py)

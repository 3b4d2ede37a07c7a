norsim_python_bench(check bench_check.py)

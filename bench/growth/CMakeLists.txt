norsim_python_bench(growth growth.py)

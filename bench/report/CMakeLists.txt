norsim_python_bench(report report.py)

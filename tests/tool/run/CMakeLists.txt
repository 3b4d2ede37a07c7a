norsim_python_test(run test_run.py TIER quick)
norsim_python_test(script_errors test_script_errors.py TIER quick)
norsim_python_test(via test_via.py COST 3)

norsim_python_test(sfdp test_sfdp.py TIER quick)

norsim_python_test(conformance test_conformance.py TIER quick)

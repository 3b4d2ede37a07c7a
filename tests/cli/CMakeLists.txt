norsim_python_test(command_line test_command_line.py TIER quick)

norsim_python_test(serve_protocol test_protocol.py)
norsim_python_test(serve_server test_server.py TIER quick)
norsim_python_test(serve_flashrom test_flashrom.py COST 15 HEAVY_COST 50)

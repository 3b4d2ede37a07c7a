norsim_python_test(image_files test_files.py COST 4)
norsim_python_test(image_formats test_formats.py COST 5)
norsim_python_test(image_killed_server test_killed_server.py HEAVY_COST 13)

add_executable(sweep_firmware firmware.c)
target_link_libraries(sweep_firmware PRIVATE norsim)
norsim_python_test(sweep_command test_command.py COST 6)

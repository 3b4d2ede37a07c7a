norsim_python_test(simulators test_simulators.py)
norsim_command_test(simulators_newest ${CMAKE_CURRENT_SOURCE_DIR}/newest.sh
    ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_simulators.py)

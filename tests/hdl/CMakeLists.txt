if(NOT NORSIM_SANITIZE) # the simulators cannot load a sanitized library
    norsim_python_test(simulators test_simulators.py COST 15 HEAVY_COST 20)
endif()
if(NOT NORSIM_INSTRUMENTED)
    norsim_command_test(simulators_newest ${CMAKE_CURRENT_SOURCE_DIR}/newest.sh
        ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_simulators.py TIER heavy COST 65)
endif()

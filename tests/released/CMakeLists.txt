add_executable(released_cuts cuts.c)
norsim_strict(released_cuts)
target_link_libraries(released_cuts PRIVATE norsim)

norsim_python_test(released test_tool.py COST 3)
if(NOT NORSIM_INSTRUMENTED)
    norsim_python_test(released_installed test_installed.py COST 5)
endif()

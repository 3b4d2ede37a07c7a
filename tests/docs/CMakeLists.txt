# The pages' programs link against an installed norsim.
if(NOT NORSIM_INSTRUMENTED)
    norsim_python_test(docs test_docs.py COST 21)
    norsim_command_test(demo ${PROJECT_SOURCE_DIR}/tools/demo.sh ${PROJECT_BINARY_DIR} COST 8)
endif()

# The pages' programs link against an installed norsim, which a sanitizer build cannot give them.
if(NOT NORSIM_SANITIZE AND NOT NORSIM_COVERAGE)
    norsim_python_test(docs test_docs.py)
    norsim_command_test(demo ${PROJECT_SOURCE_DIR}/tools/demo.sh ${PROJECT_BINARY_DIR})
endif()

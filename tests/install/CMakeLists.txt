# A sanitized library is of no use to a program that was built without the sanitizers.
if(NOT NORSIM_SANITIZE AND NOT NORSIM_COVERAGE)
    norsim_python_test(install_package test_package.py)
    norsim_python_test(install_embedded test_embedded.py)
endif()

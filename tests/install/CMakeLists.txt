if(NOT NORSIM_INSTRUMENTED)
    norsim_python_test(install_package test_package.py COST 21)
    norsim_python_test(install_embedded test_embedded.py COST 8 HEAVY_COST 20)
endif()

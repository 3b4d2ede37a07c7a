add_library(pins_test_support STATIC choices.c likeness.c paths.c pin_host.c ways.c)
target_compile_options(pins_test_support PRIVATE -Wall -Wextra)
target_include_directories(pins_test_support PUBLIC .)
target_link_libraries(pins_test_support PUBLIC norsim_tools)

norsim_c_test(pins_agreement SOURCES test_agreement.c LIBRARIES pins_test_support TIER usual COST 20)
foreach(name IN ITEMS rules scripts vcd)
    norsim_c_test(pins_${name} SOURCES test_${name}.c LIBRARIES pins_test_support)
endforeach()
target_compile_definitions(test_pins_scripts PRIVATE
    CONFORMANCE="${PROJECT_SOURCE_DIR}/tests/parts/conformance")
norsim_python_test(pins_sigrok test_sigrok.py)

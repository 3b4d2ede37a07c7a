norsim_c_bench(pins SOURCES bench_pins.c shift_register.c)

if(TARGET norsim_vpi)
    # The glue once more, compiled to call empty_drive().
    get_target_property(glue norsim_hdl SOURCES)
    list(TRANSFORM glue PREPEND ${PROJECT_SOURCE_DIR}/hdl/ REGEX "^[^/]")
    add_library(norsim_hdl_empty OBJECT ${glue} empty_chip.c)
    target_compile_definitions(norsim_hdl_empty PRIVATE norsim_drive=empty_drive)
    target_link_libraries(norsim_hdl_empty PUBLIC norsim_internal)
    norsim_dpi_library(norsim_dpi_empty norsim_hdl_empty)
    norsim_vpi_module(norsim_vpi_empty norsim_empty norsim_hdl_empty)
    norsim_python_bench(simulators bench_simulators.py)
endif()

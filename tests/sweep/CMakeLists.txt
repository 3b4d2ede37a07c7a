norsim_c_test(sweep
    SOURCES cuts.c planted_bugs.c points.c settings_store.c verdicts.c
        ${PROJECT_SOURCE_DIR}/examples/settings/mended.c
    LIBRARIES power_bus settings_common)

add_executable(sweep_firmware firmware.c)
target_link_libraries(sweep_firmware PRIVATE norsim)
norsim_python_test(sweep_command test_command.py)

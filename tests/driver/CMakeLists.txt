add_library(nordrv_rig STATIC rig.c strict_chip.c table_chip.c)
target_link_libraries(nordrv_rig PUBLIC nordrv norsim_test_support)

norsim_c_test(driver SOURCES background.c generic.c modes.c protection.c security.c sfdp_modes.c
    writes.c LIBRARIES nordrv_rig)
norsim_c_test(driver_dumps SOURCES dumps.c LIBRARIES nordrv_rig)
norsim_c_test(driver_random SOURCES random.c LIBRARIES nordrv_rig)
norsim_c_test(driver_startup SOURCES startup.c LIBRARIES nordrv_rig COST 2)
if(NOT NORSIM_SANITIZE) # it cross-compiles by itself, so a second run would show nothing new
    norsim_python_test(driver_firmware test_firmware.py COST 8)
endif()

# Compiled for the host only to keep it under the linter.
add_library(nordrv_firmware OBJECT firmware/board.c firmware/flash_test.c firmware/model_test.c)
target_link_libraries(nordrv_firmware PRIVATE nordrv norsim)

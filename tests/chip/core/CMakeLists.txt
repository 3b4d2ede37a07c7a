add_library(power_bus STATIC bus.c)
target_include_directories(power_bus PUBLIC .)
target_link_libraries(power_bus PUBLIC norsim_test_support)

norsim_c_test(core SOURCES chips.c findings.c observers.c rules.c sentences.c)
norsim_c_test(power SOURCES faults.c supply.c tearing.c wear.c LIBRARIES power_bus COST 2)

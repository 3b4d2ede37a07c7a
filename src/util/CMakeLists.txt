target_sources(norsim_objects PRIVATE file.c print.c)

if(NORSIM_TOOLS)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(jansson REQUIRED IMPORTED_TARGET GLOBAL jansson)
    target_sources(norsim_tools PRIVATE json.c lines.c numbers.c spelling.c)
    target_link_libraries(norsim_tools PUBLIC PkgConfig::jansson)
endif()

set(page ${CMAKE_CURRENT_SOURCE_DIR}/page)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded_page.c)
norsim_glob(page_files ${page}/*)
add_custom_command(OUTPUT ${embedded}
    COMMAND ${CMAKE_COMMAND} -DPAGE=${page} -DOUTPUT=${embedded}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS embed.cmake ${page_files}
    COMMENT "Embedding the report page"
    VERBATIM)
add_custom_target(norsim_report_page DEPENDS ${embedded})
add_dependencies(norsim_tools norsim_report_page)

target_sources(norsim_tools PRIVATE ${embedded})

norsim_glob(sources *.c)

# commands.def names the descriptor of each cmd_NAME.c.
set(commands "")
foreach(source IN LISTS sources)
    if(source MATCHES "/cmd_([a-z_]+)\\.c$")
        string(APPEND commands "COMMAND(${CMAKE_MATCH_1})\n")
    endif()
endforeach()
file(CONFIGURE OUTPUT commands.def CONTENT "${commands}")

add_executable(norsim_cli ${sources})
norsim_strict(norsim_cli)
target_include_directories(norsim_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(norsim_cli PRIVATE norsim_tools)
set_target_properties(norsim_cli PROPERTIES OUTPUT_NAME norsim
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

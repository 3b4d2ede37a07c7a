# What only the command needs. A folder has a CMakeLists.txt of its own if it needs more than its sources.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/exec/shim/[^/]*$")
target_sources(norsim_tools PRIVATE ${sources})

add_subdirectory(check/readers)
add_subdirectory(exec)
add_subdirectory(report)

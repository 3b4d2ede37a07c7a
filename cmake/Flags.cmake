# Compiler flags, and the helpers that every folder uses.

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
if(NOT CMAKE_SYSTEM_NAME STREQUAL "Generic")
    set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()
if(PROJECT_IS_TOP_LEVEL)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

set(NORSIM_WARNINGS "")
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    set(NORSIM_WARNINGS -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes
        -Wmissing-prototypes -Wcast-qual -Wundef -Wvla -Wformat=2 -Wwrite-strings)
    if(NORSIM_WERROR)
        list(APPEND NORSIM_WARNINGS -Werror)
    endif()
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SIZEOF_VOID_P EQUAL 4)
    add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()

# At -O3, gcc 12.2 can move the zeroing of a compound literal behind the stores to its fields.
add_compile_options($<$<COMPILE_LANG_AND_ID:C,GNU>:-fno-tree-loop-distribution>)

if(NORSIM_SANITIZE)
    set(NORSIM_SANITIZERS -fsanitize=address,undefined -fno-sanitize-recover=all)
    add_compile_options(${NORSIM_SANITIZERS} -fno-omit-frame-pointer)
    add_link_options(${NORSIM_SANITIZERS})
    if(CMAKE_C_COMPILER_ID MATCHES "Clang")
        add_compile_options(-fsanitize=fuzzer-no-link)
    endif()
endif()
if(NORSIM_COVERAGE)
    add_compile_options(--coverage -fprofile-update=atomic)
    add_link_options(--coverage)
endif()

function(norsim_strict target)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:C>:${NORSIM_WARNINGS}>)
endfunction()

macro(norsim_glob variable)
    file(GLOB ${variable} CONFIGURE_DEPENDS ${ARGN})
endmacro()

# Adds each folder that matches a pattern and has a CMakeLists.txt.
function(norsim_add_folders)
    foreach(pattern IN LISTS ARGN)
        norsim_glob(lists ${PROJECT_SOURCE_DIR}/${pattern}/CMakeLists.txt)
        foreach(list IN LISTS lists)
            cmake_path(GET list PARENT_PATH folder)
            add_subdirectory(${folder})
        endforeach()
    endforeach()
endfunction()

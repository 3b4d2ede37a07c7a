cmake_minimum_required(VERSION 3.21)
project(norsim VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "S25FL SPI NOR flash chips in software")

option(NORSIM_TOOLS "Build the command line tool and the simulator glue" ${PROJECT_IS_TOP_LEVEL})
option(NORSIM_TESTS "Build the tests, examples and benchmarks" OFF)
option(NORSIM_WERROR "Treat warnings as errors" OFF)
option(NORSIM_SANITIZE "Build with ASan and UBSan; with clang, also the fuzzers" OFF)
option(NORSIM_COVERAGE "Build for gcovr" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(cmake/Flags.cmake)
include(cmake/Library.cmake)

if(NORSIM_TOOLS)
    # Host code that only the tool uses. It may depend on system libraries.
    add_library(norsim_tools STATIC)
    norsim_strict(norsim_tools)
    target_link_libraries(norsim_tools PUBLIC norsim_internal)
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    norsim_add_folders(src/util)
endif()
norsim_add_folders(driver)
if(NORSIM_TOOLS)
    norsim_add_folders(src/tool cli hdl)
endif()
if(NORSIM_TESTS)
    include(cmake/Testing.cmake)
    norsim_add_folders(examples/* tests bench/* fuzz/*)
endif()
include(cmake/Install.cmake OPTIONAL)

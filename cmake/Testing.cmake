# Helpers for the folders under tests/, bench/ and fuzz/.

enable_testing()
find_package(Python3 REQUIRED COMPONENTS Interpreter)
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH outside)

set(NORSIM_TEST_ENVIRONMENT
    NORSIM_BUILD=${PROJECT_BINARY_DIR}
    NORSIM_SOURCE=${PROJECT_SOURCE_DIR}
    NORSIM_SHARED=${outside}/shared
    NORSIM_SANITIZE=$<BOOL:${NORSIM_SANITIZE}>
    ASAN_OPTIONS=exitcode=99 # their default, 1, is also norsim's status for an error finding
    UBSAN_OPTIONS=exitcode=99
    PYTHONDONTWRITEBYTECODE=1
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support:${PROJECT_SOURCE_DIR}/bench/support)

# Any command as a test. Exit status 77 reports it as skipped.
function(norsim_command_test name)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900
        ENVIRONMENT "${NORSIM_TEST_ENVIRONMENT}")
endfunction()

add_library(norsim_test_support STATIC tests/support/test.c tests/support/script_test.c)
target_include_directories(norsim_test_support PUBLIC tests/support)
target_link_libraries(norsim_test_support PUBLIC norsim_tools)

# norsim_c_test(NAME SOURCES a.c ... [LIBRARIES ...]): a program made of TEST() cases.
function(norsim_c_test name)
    cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
    add_executable(test_${name} ${arg_SOURCES})
    target_compile_options(test_${name} PRIVATE -Wall -Wextra -Wno-missing-field-initializers)
    target_link_libraries(test_${name} PRIVATE norsim_test_support ${arg_LIBRARIES})
    norsim_command_test(${name} test_${name})
endfunction()

# norsim_python_test(NAME FILE): a unittest file that ends in support.main().
function(norsim_python_test name file)
    norsim_command_test(${name} ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/${file})
endfunction()

add_library(norsim_bench_support STATIC bench/support/bench.c)
norsim_strict(norsim_bench_support)
target_include_directories(norsim_bench_support PUBLIC bench/support)
target_link_libraries(norsim_bench_support PUBLIC norsim_tools)

# A program that `make bench` runs: every executable in the build's benchmarks/ folder.
function(norsim_c_bench name)
    cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
    add_executable(bench_${name} ${arg_SOURCES})
    norsim_strict(bench_${name})
    target_link_libraries(bench_${name} PRIVATE norsim_bench_support ${arg_LIBRARIES})
    set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name}
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/benchmarks)
endfunction()

function(norsim_python_bench name file)
    list(JOIN NORSIM_TEST_ENVIRONMENT "' '" environment)
    file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/benchmarks/${name}
        CONTENT "#!/bin/sh\nexec env '${environment}' '${Python3_EXECUTABLE}' '${CMAKE_CURRENT_SOURCE_DIR}/${file}' \"$@\"\n"
        FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endfunction()

# norsim_fuzzer(NAME SOURCES ... [LIBRARIES ...] [SEEDS folder] [RUNS n]): a libFuzzer target, and
# a short seeded run of it as a test. Other builds only compile it, which keeps it under the linter.
function(norsim_fuzzer name)
    cmake_parse_arguments(arg "" "SEEDS;RUNS" "SOURCES;LIBRARIES" ${ARGN})
    if(NOT (NORSIM_SANITIZE AND CMAKE_C_COMPILER_ID MATCHES "Clang"))
        add_library(fuzz_${name} OBJECT ${arg_SOURCES})
        target_link_libraries(fuzz_${name} PRIVATE norsim_tools ${arg_LIBRARIES})
        return()
    endif()
    add_executable(fuzz_${name} ${arg_SOURCES})
    target_link_libraries(fuzz_${name} PRIVATE norsim_tools ${arg_LIBRARIES})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${name} PROPERTIES OUTPUT_NAME ${name}
        RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers)
    if(arg_SEEDS)
        cmake_path(ABSOLUTE_PATH arg_SEEDS)
        file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers)
        file(CREATE_LINK ${arg_SEEDS} ${PROJECT_BINARY_DIR}/fuzzers/${name}.seeds SYMBOLIC)
    endif()
    if(NOT arg_RUNS)
        set(arg_RUNS 5000)
    endif()
    norsim_command_test(fuzz_${name} ${PROJECT_SOURCE_DIR}/tools/fuzz.sh $<TARGET_FILE:fuzz_${name}>
        -seed=1 -runs=${arg_RUNS})
endfunction()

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

# The libraries of a sanitizer or coverage build are of no use to a program that was built without.
if(NORSIM_SANITIZE OR NORSIM_COVERAGE)
    set(NORSIM_INSTRUMENTED ON)
endif()

# All that the quick tests run.
add_custom_target(quick_programs)
add_dependencies(quick_programs norsim_cli)

# norsim_command_test(NAME COMMAND... [TIER quick|usual|heavy] [COST seconds]): any command as a
# test, which exit status 77 reports as skipped. The tier is its label, and says which make target
# runs it first (docs/testing.md). The tests that cost most start first.
function(norsim_command_test name program)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "TIER;COST" "")
    if(NOT arg_TIER)
        set(arg_TIER usual)
    elseif(NOT arg_TIER MATCHES "^(quick|usual|heavy)$")
        message(FATAL_ERROR "${name}: the tier is quick, usual or heavy, not ${arg_TIER}")
    endif()
    if(TARGET ${program})
        if(arg_TIER STREQUAL quick)
            add_dependencies(quick_programs ${program})
        endif()
        set(program $<TARGET_FILE:${program}>)
    endif()
    add_test(NAME ${name}
        COMMAND ${PROJECT_SOURCE_DIR}/tests/support/launch.sh ${program} ${arg_UNPARSED_ARGUMENTS})
    set_tests_properties(${name} PROPERTIES LABELS ${arg_TIER} SKIP_RETURN_CODE 77 TIMEOUT 900
        ENVIRONMENT "${NORSIM_TEST_ENVIRONMENT}")
    if(arg_COST)
        set_tests_properties(${name} PROPERTIES COST ${arg_COST})
    endif()
endfunction()

add_library(norsim_test_support STATIC tests/support/test.c tests/support/script_test.c)
target_include_directories(norsim_test_support PUBLIC tests/support)
target_link_libraries(norsim_test_support PUBLIC norsim_tools)

# norsim_c_test(NAME SOURCES a.c ... [LIBRARIES ...] [TIER tier] [COST seconds]): a program made of
# TEST() cases. Its tier is quick unless it names another.
function(norsim_c_test name)
    cmake_parse_arguments(arg "" "TIER;COST" "SOURCES;LIBRARIES" TIER quick ${ARGN})
    add_executable(test_${name} ${arg_SOURCES})
    target_compile_options(test_${name} PRIVATE -Wall -Wextra -Wno-missing-field-initializers)
    target_link_libraries(test_${name} PRIVATE norsim_test_support ${arg_LIBRARIES})
    norsim_command_test(${name} test_${name} TIER ${arg_TIER} COST ${arg_COST})
endfunction()

# norsim_script_test(NAME): every .nor file in this folder, where an unmarked warning fails too.
function(norsim_script_test name)
    norsim_glob(scripts *.nor)
    norsim_command_test(${name} norsim_cli run --strict ${scripts} TIER quick)
endfunction()

# norsim_python_test(NAME FILE [TIER tier] [COST seconds] [HEAVY_COST seconds]): a unittest file that
# ends in support.main(). If it marks cases as heavy, those become a test of their own, NAME_heavy.
function(norsim_python_test name file)
    cmake_parse_arguments(arg "" "HEAVY_COST" "" ${ARGN})
    cmake_path(ABSOLUTE_PATH file)
    norsim_command_test(${name} ${Python3_EXECUTABLE} ${file} ${arg_UNPARSED_ARGUMENTS})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(STRINGS ${file} marks REGEX "^ *@support\\.(heavy|each_part)$")
    if(marks)
        norsim_command_test(${name}_heavy ${Python3_EXECUTABLE} ${file} TIER heavy COST ${arg_HEAVY_COST})
        set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT NORSIM_CASES=light)
        set_property(TEST ${name}_heavy APPEND PROPERTY ENVIRONMENT NORSIM_CASES=heavy)
    endif()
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
        -seed=1 -runs=${arg_RUNS} TIER heavy)
endfunction()

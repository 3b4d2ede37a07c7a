# libnorsim: the freestanding model, and the host code that needs nothing but libc.

norsim_glob(NORSIM_MODEL_SOURCES src/chip/*/*.c src/parts/*.c src/parts/*/*.c)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    norsim_glob(library_sources src/lib/*/*.c)
else()
    norsim_glob(library_sources src/lib/heap/*.c src/lib/os/reserve.c src/lib/snapshot/*.c)
endif()

add_library(norsim_objects OBJECT ${NORSIM_MODEL_SOURCES} ${library_sources})
norsim_strict(norsim_objects)
target_include_directories(norsim_objects PRIVATE include src)
target_compile_definitions(norsim_objects PRIVATE _GNU_SOURCE)
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    # Otherwise gcc copies a page with `rep movs`, which is slower to start than libc is to finish.
    target_compile_options(norsim_objects PRIVATE -mstringop-strategy=libcall)
endif()

add_library(norsim STATIC $<TARGET_OBJECTS:norsim_objects>)
add_library(norsim::norsim ALIAS norsim)
target_include_directories(norsim PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)

# The library with its private headers, for the tool and the tests.
add_library(norsim_internal INTERFACE)
target_link_libraries(norsim_internal INTERFACE norsim)
target_include_directories(norsim_internal INTERFACE src)
target_compile_definitions(norsim_internal INTERFACE _GNU_SOURCE)

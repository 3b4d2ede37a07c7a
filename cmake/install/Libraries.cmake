# The libraries as they are installed, with no names but the public ones.

function(norsim_install_library target name)
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
    install(TARGETS ${target} EXPORT norsim INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()

# Visibility does not hide a name in an archive. So this links the objects into one, and makes
# names local with the objcopy options that follow `objects`. Section groups go too, or the linker
# would drop code whose name is now local, such as i386's PIC thunks.
function(norsim_install_static name objects)
    set(object ${staged}/${name}.o)
    if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND CMAKE_OBJCOPY)
        separate_arguments(flags NATIVE_COMMAND "${CMAKE_C_FLAGS}")
        if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
            list(APPEND flags -flinker-output=nolto-rel)
        endif()
        add_custom_command(OUTPUT ${object}
            COMMAND ${CMAKE_C_COMPILER} ${flags} -r -nostdlib $<TARGET_OBJECTS:${objects}>
                -o ${object}.whole
            COMMAND ${CMAKE_OBJCOPY} --remove-section=.group ${ARGN} ${object}.whole ${object}
            DEPENDS ${objects} $<TARGET_OBJECTS:${objects}>
            COMMAND_EXPAND_LISTS VERBATIM)
    else()
        set(object $<TARGET_OBJECTS:${objects}>)
    endif()
    add_library(${name}_installed STATIC ${object})
    set_target_properties(${name}_installed PROPERTIES OUTPUT_NAME ${name} LINKER_LANGUAGE C
        ARCHIVE_OUTPUT_DIRECTORY ${staged})
    norsim_install_library(${name}_installed ${name})
endfunction()

norsim_install_static(norsim norsim_objects --localize-hidden)

# The driver's header marks nothing for export: what it declares is public.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS driver/nordrv.h)
file(READ driver/nordrv.h driver_header)
string(REGEX MATCHALL "nordrv_[a-z0-9_]+" driver_names "${driver_header}")
list(REMOVE_DUPLICATES driver_names)
list(TRANSFORM driver_names PREPEND --keep-global-symbol=)
norsim_install_static(nordrv nordrv ${driver_names})

add_library(norsim_shared SHARED $<TARGET_OBJECTS:norsim_objects>)
add_library(norsim::shared ALIAS norsim_shared)
target_include_directories(norsim_shared PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(norsim_shared PROPERTIES OUTPUT_NAME norsim
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # Calls inside the library stay direct, as they are in the static one.
    target_link_options(norsim_shared PRIVATE LINKER:-Bsymbolic-functions)
endif()
norsim_install_library(norsim_shared shared)

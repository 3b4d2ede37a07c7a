# The programs that the tests run under `norsim exec`.
function(exec_program name source)
    add_executable(${name} ${source})
    norsim_strict(${name})
    target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
endfunction()

exec_program(exec_attacher attacher.c)
target_link_libraries(exec_attacher PRIVATE norsim)

exec_program(exec_libc libc.c)
target_link_libraries(exec_libc PRIVATE norsim_test_support)

# The C library has other names for the same calls in a program that is built like this.
exec_program(exec_libc_fortified libc.c)
target_link_libraries(exec_libc_fortified PRIVATE norsim_test_support)
target_compile_options(exec_libc_fortified PRIVATE
    -O2 -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64)

exec_program(exec_static static.c)
target_compile_options(exec_static PRIVATE -fno-sanitize=all)
target_link_options(exec_static PRIVATE -fno-sanitize=all -static)

norsim_python_test(exec_command test_command.py)
norsim_python_test(exec_spidev test_spidev.py COST 9)
norsim_python_test(exec_programs test_programs.py COST 15 HEAVY_COST 100)

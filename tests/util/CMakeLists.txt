norsim_c_test(text SOURCES test_file.c test_lines.c test_numbers.c test_print.c)

norsim_c_test(image_library SOURCES library.c scratch.c)
norsim_c_test(image_killed SOURCES killed.c scratch.c)

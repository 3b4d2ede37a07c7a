norsim_c_test(image_library SOURCES library.c scratch.c COST 3)
norsim_c_test(image_killed SOURCES killed.c scratch.c TIER usual COST 2)

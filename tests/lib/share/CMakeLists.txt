norsim_c_test(share SOURCES share.c)

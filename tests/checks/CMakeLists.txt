# The checks themselves, which are the same in every build.
if(NOT NORSIM_INSTRUMENTED)
    norsim_python_test(tiers test_tiers.py)
    norsim_python_test(lint_catches test_lint.py TIER heavy COST 10)
endif()

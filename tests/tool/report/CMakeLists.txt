add_executable(report_scenes scenes.c)
norsim_strict(report_scenes)
target_link_libraries(report_scenes PRIVATE norsim_tools)
norsim_python_test(report_page test_page.py COST 25 HEAVY_COST 15)

foreach(topic formats channels findings output real_recordings round_trip)
    norsim_python_test(check_${topic} test_${topic}.py)
endforeach()

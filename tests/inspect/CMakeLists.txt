# frisket-inspect, used as a user does. The cases of inspected_program are the programs that it runs.

frisket_test_program(inspected_program SOURCES inspected_program.cpp LIBS frisket_test_model)
frisket_python_test(inspect_test.py)
frisket_python_test(inspect_diff_test.py ONLY SavedReports)
frisket_python_test(inspect_page_test.py ONLY Version1)

frisket_python_test(inspect_diff_test.py SLOW ONLY Changes)
frisket_python_test(inspect_page_test.py SLOW ONLY Report)
frisket_python_test(inspect_page_test.py SLOW ONLY Large)
frisket_python_test(inspect_page_test.py SLOW ONLY OtherPages)
frisket_python_test(inspect_clients_test.py SLOW)

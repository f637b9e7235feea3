# Tests of the project's tools, and of how it is laid out and installed.

frisket_python_test(cts_test.py)
frisket_python_test(help_test.py)
frisket_python_test(layout_test.py)
frisket_python_test(portability_test.py)
frisket_python_test(run_test.py)
frisket_python_test(setup_test.py)

# The packages, and Frisket as part of another project.

frisket_python_test(package_test.py)
frisket_python_test(subproject_test.py ONLY Configured)
frisket_python_test(subproject_test.py SLOW ONLY Built)
frisket_python_test(clean_root_test.py SLOW ONLY Package)

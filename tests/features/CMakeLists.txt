# Work of any size for the newer features, which tests/extremes and guest_probe share.

add_library(frisket_test_features STATIC commands.cpp descriptors.cpp meshes.cpp rays.cpp sparse.cpp work.cpp)
target_link_libraries(frisket_test_features PUBLIC frisket_test_kit GTest::gmock)
target_compile_options(frisket_test_features PRIVATE -O0)

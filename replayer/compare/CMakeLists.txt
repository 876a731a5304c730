# Comparing pictures, and reporting on them: what `vkreel diff` and `vkreel test` share.

add_library(vkreel_compare STATIC
  measures.cpp
  picture.cpp
  tolerance.cpp)
target_link_libraries(vkreel_compare PUBLIC vkreel_listing)

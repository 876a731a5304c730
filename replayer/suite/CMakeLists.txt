# `vkreel test`: a folder of traces against their baselines.

find_package(nlohmann_json REQUIRED)

add_library(vkreel_suite STATIC
  baseline.cpp
  child_replay.cpp
  config.cpp
  html_report.cpp
  junit.cpp
  plan.cpp
  results.cpp
  results_json.cpp
  run.cpp
  shards.cpp
  text_file.cpp
  trace_check.cpp)
target_link_libraries(vkreel_suite PUBLIC vkreel_compare PRIVATE nlohmann_json::nlohmann_json)
# The time goes into replays and into vkreel_compare, so optimising this would only slow the build.
target_compile_options(vkreel_suite PRIVATE -O0)

# The examples that need no ns-3. The tests run a second copy of each, under sanitizers.

function(anypath_example name needs)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${needs})
  if(ANYPATH_TESTS)
    anypath_sanitized(${name}-sanitized ${needs} ${ARGN})
  endif()
endfunction()

anypath_example(analysis-c anypath::core analysis.c)
anypath_example(analysis-cpp anypath::core analysis.cc)
anypath_example(event-loop anypath::core event-loop.cc)
anypath_example(own-rule anypath_example_rule ../own-rule/analysis.cc ../own-rule/strongest.c)

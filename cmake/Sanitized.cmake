# A test program under AddressSanitizer, LeakSanitizer and UndefinedBehaviorSanitizer. Rust takes
# its memory from malloc, so they also see what the core leaks, frees twice or has freed.

function(anypath_sanitized name needs)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${needs})
  target_compile_options(${name} PRIVATE -O0 -g1 -Wpedantic ${sanitizers})
  target_link_options(${name} PRIVATE ${sanitizers})
  set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                        RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/sanitized")
endfunction()

# Defines anypath::core, alike in our own build and in an installation.

function(anypath_import_core archive headers)
  add_library(anypath::core STATIC IMPORTED ${ARGN})
  set_target_properties(anypath::core PROPERTIES
    IMPORTED_LOCATION "${archive}"
    INTERFACE_INCLUDE_DIRECTORIES "${headers}"
    # A project in C alone knows no C++ features, and would not link the C++ library unasked.
    INTERFACE_COMPILE_FEATURES "$<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_17>"
    INTERFACE_LINK_LIBRARIES "${ANYPATH_SYSTEM_LIBRARIES}")
endfunction()

set(ANYPATH_SYSTEM_LIBRARIES stdc++ pthread dl m)

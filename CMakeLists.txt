cmake_minimum_required(VERSION 3.20)
project(anypath VERSION 0.1.0 LANGUAGES C CXX)

set(ANYPATH_NS3 AUTO CACHE STRING "Build the ns-3 module: ON, OFF, or AUTO if ns-3 is found")
option(ANYPATH_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(ANYPATH_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ANYPATH_WERROR "Treat C and C++ warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra $<$<BOOL:${ANYPATH_WERROR}>:-Werror>)

include(cmake/Cargo.cmake)
include(cmake/Ns3.cmake)

if(ANYPATH_TESTS)
  enable_testing()
endif()
if(TARGET anypath_ns3_libraries)
  add_subdirectory(ns3-module)
  add_subdirectory(examples)
endif()

# Finds an installed ns-3 and defines anypath_ns3_libraries and ANYPATH_NS3_VERSION.
#
# It looks for the headers and libraries themselves, because ns-3's CMake and pkg-config files are
# absent from a build folder, unusable in the wheel, and name their targets differently by version.

set(ANYPATH_NS3_PREFIX "" CACHE PATH "Your own ns-3: an install prefix, or a tree's build folder")
if(NOT ANYPATH_NS3)
  return()
endif()

if(ANYPATH_NS3_PREFIX)
  set(prefixes "${ANYPATH_NS3_PREFIX}" "${ANYPATH_NS3_PREFIX}/build")
else()
  set(prefixes ${CMAKE_PREFIX_PATH} /usr/local /usr)
endif()

foreach(prefix IN LISTS prefixes)
  file(GLOB core "${prefix}/lib*/libns3*-core*.so"
       "${prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE}/libns3*-core*.so")
  list(FILTER core EXCLUDE REGEX "-core-test")
  if(core AND EXISTS "${prefix}/include/ns3/simulator.h")
    list(GET core 0 core)
    set(ns3_include "${prefix}/include")
    break()
  endif()
endforeach()

if(NOT ns3_include)
  if(ANYPATH_NS3_PREFIX OR NOT ANYPATH_NS3 STREQUAL AUTO)
    message(FATAL_ERROR "ns-3 was not found in: ${prefixes}. Install libns3-dev, or set "
                        "ANYPATH_NS3_PREFIX to a folder with include/ns3 and lib.")
  endif()
  message(STATUS "ns-3 was not found: building the core and the command only")
  return()
endif()

file(REAL_PATH "${core}" core_file)
if(core_file MATCHES "libns(3\\.[0-9]+)[^/]*$")
  set(ANYPATH_NS3_VERSION ${CMAKE_MATCH_1})
elseif(core_file MATCHES "\\.so\\.([0-9]+)$")
  set(ANYPATH_NS3_VERSION 3.${CMAKE_MATCH_1})
else()
  set(ANYPATH_NS3_VERSION 3-dev)
endif()
message(STATUS "ns-${ANYPATH_NS3_VERSION}: ${core}")

add_library(anypath_ns3_libraries INTERFACE IMPORTED GLOBAL)
target_include_directories(anypath_ns3_libraries SYSTEM INTERFACE "${ns3_include}")

# Scripts name types by string, so a library must be linked even if no symbol refers to it.
target_link_libraries(anypath_ns3_libraries INTERFACE -Wl,--push-state,--no-as-needed)
foreach(module core network internet wifi mobility propagation spectrum antenna energy stats
        traffic-control applications internet-apps aodv olsr flow-monitor csma point-to-point)
  string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" library "${core}")
  if(EXISTS "${library}")
    target_link_libraries(anypath_ns3_libraries INTERFACE "${library}")
  elseif(module MATCHES "^(internet|wifi)$")
    message(FATAL_ERROR "This ns-3 lacks the ${module} module: ${library}")
  endif()
endforeach()
target_link_libraries(anypath_ns3_libraries INTERFACE -Wl,--pop-state)

# Class layouts depend on logging, which only the release and optimized profiles turn off.
if(NOT core MATCHES "-(release|optimized)\\.so$")
  target_compile_definitions(anypath_ns3_libraries INTERFACE NS3_LOG_ENABLE NS3_ASSERT_ENABLE)
endif()

# 3.37's headers fail under C++20, and later ones need it.
if(ANYPATH_NS3_VERSION STREQUAL 3-dev OR ANYPATH_NS3_VERSION VERSION_GREATER_EQUAL 3.46)
  target_compile_features(anypath_ns3_libraries INTERFACE cxx_std_23)
elseif(ANYPATH_NS3_VERSION VERSION_GREATER_EQUAL 3.41)
  target_compile_features(anypath_ns3_libraries INTERFACE cxx_std_20)
else()
  target_compile_features(anypath_ns3_libraries INTERFACE cxx_std_17)
endif()

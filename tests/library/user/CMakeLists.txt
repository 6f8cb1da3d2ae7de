# A user's project. It fetches anypath from URL, or else finds it installed. SCRIPT adds an ns-3
# script; without it the project knows only C.
cmake_minimum_required(VERSION 3.21)
project(user C)
if(SCRIPT)
  enable_language(CXX)
  set(components COMPONENTS ns3)
endif()

if(URL)
  include(FetchContent)
  # With its files made old, cargo finds its earlier build of the very same files still good.
  FetchContent_Declare(anypath GIT_REPOSITORY "${URL}" GIT_TAG main
                       PATCH_COMMAND find . -exec touch -c -t 200001010000 {} +)
  FetchContent_MakeAvailable(anypath)
else()
  find_package(anypath 0.1 REQUIRED ${components})
endif()

add_executable(analysis ${EXAMPLES}/library/analysis.c)
target_link_libraries(analysis anypath::core)

if(SCRIPT)
  add_executable(script ${EXAMPLES}/${SCRIPT})
  target_link_libraries(script anypath::ns3)
endif()

# Parsing ns-3's headers once, not for every file, about halves this build.
if(URL AND SCRIPT)
  target_precompile_headers(anypath_ns3 PRIVATE <ns3/ipv4-l3-protocol.h> <ns3/simulator.h>
                            <ns3/wifi-net-device.h> <ns3/wifi-phy.h> <ns3/yans-wifi-helper.h>)
  foreach(target anypath-ns3-tests anypath-sim script)
    if(TARGET ${target})
      set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
      target_compile_options(${target} PRIVATE -fPIC)
      target_precompile_headers(${target} REUSE_FROM anypath_ns3)
    endif()
  endforeach()
endif()

include(sources.cmake)

# The headers as scripts include them: "ns3/anypath-module.h" and the like.
set(staged "${PROJECT_BINARY_DIR}/include")
set(ANYPATH_MODULE_INCLUDES "")
foreach(header IN LISTS ANYPATH_NS3_HEADERS)
  get_filename_component(name "${header}" NAME)
  file(CONFIGURE OUTPUT "${staged}/ns3/${name}" CONTENT "#include \"${header}\"\n" @ONLY)
  string(APPEND ANYPATH_MODULE_INCLUDES "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT "${staged}/ns3/anypath-module.h" CONTENT "${ANYPATH_MODULE_INCLUDES}" @ONLY)

add_library(anypath_ns3 STATIC ${ANYPATH_NS3_SOURCES})
add_library(anypath::ns3 ALIAS anypath_ns3)
set_target_properties(anypath_ns3 PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(anypath_ns3 PUBLIC "${staged}" PRIVATE "${ANYPATH_BRIDGE_HEADERS}")
target_link_libraries(anypath_ns3 PUBLIC anypath::core anypath_ns3_libraries)
target_precompile_headers(anypath_ns3 PRIVATE <ns3/ipv4-routing-protocol.h> <ns3/simulator.h>
                          <ns3/wifi-mac.h> <ns3/wifi-net-device.h> <ns3/wifi-phy.h>)
if(NOT ANYPATH_INSTALL)
  # A project that fetches us for the core alone need not wait for this.
  set_target_properties(anypath_ns3 PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(ANYPATH_TESTS)
  add_executable(anypath-ns3-tests test/runner.cc ${ANYPATH_NS3_TESTS})
  target_link_libraries(anypath-ns3-tests PRIVATE anypath::ns3)
  # The time goes into ns-3's own libraries, so optimising the tests only slows the build.
  target_compile_options(anypath-ns3-tests PRIVATE -O0)
  foreach(source IN LISTS ANYPATH_NS3_TESTS)
    if(source MATCHES "([^/]+)-test-suite\\.cc$")
      add_test(NAME ${CMAKE_MATCH_1} COMMAND anypath-ns3-tests --suite=${CMAKE_MATCH_1} --verbose)
      # The runner succeeds even if no suite has the name.
      set_tests_properties(${CMAKE_MATCH_1} PROPERTIES
        PASS_REGULAR_EXPRESSION "PASS ${CMAKE_MATCH_1} " FAIL_REGULAR_EXPRESSION "FAIL|CRASH")
    endif()
  endforeach()
endif()

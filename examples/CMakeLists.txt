add_executable(anypath-sim sim/main.cc sim/meter.cc sim/multicast.cc sim/options.cc sim/report.cc
               sim/unicast.cc)
target_link_libraries(anypath-sim PRIVATE anypath::ns3)
target_compile_definitions(anypath-sim PRIVATE ANYPATH_VERSION="${PROJECT_VERSION}"
                           ANYPATH_NS3_VERSION="${ANYPATH_NS3_VERSION}")

if(ANYPATH_EXAMPLES)
  foreach(example anypath-minimal anypath-compare anypath-multicast)
    add_executable(${example} ${example}.cc)
    target_link_libraries(${example} PRIVATE anypath::ns3)
  endforeach()
endif()

if(ANYPATH_TESTS AND ANYPATH_EXAMPLES)
  add_test(NAME sim COMMAND "${PROJECT_SOURCE_DIR}/tests/sim.sh" "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endif()

# Read by our own build, and by ns-3's when we are its contrib/anypath.

function(anypath_script name)
  if(ANYPATH_IN_CONTRIB)
    # ns-3's precompiled header is for C++, and one example has a file in C.
    build_lib_example(NAME ${name} SOURCE_FILES ${ARGN} IGNORE_PCH
                      LIBRARIES_TO_LINK ${ANYPATH_NEEDS} ${ANYPATH_SCRIPTS_NEED})
  elseif(TARGET anypath::ns3)
    add_executable(${name} ${ARGN})
    target_link_libraries(${name} anypath::ns3)
  endif()
endfunction()

if(ANYPATH_PROGRAMS OR ANYPATH_IN_CONTRIB)
  anypath_script(anypath-sim sim/main.cc sim/meter.cc sim/multicast.cc sim/options.cc sim/report.cc
                 sim/scheduler.cc sim/unicast.cc)
endif()
if(TARGET anypath-sim)
  target_compile_definitions(anypath-sim PRIVATE ANYPATH_VERSION="${ANYPATH_VERSION}"
                             ANYPATH_NS3_VERSION="${ANYPATH_NS3_VERSION}")
  # ns-3 makes and frees many small objects for each frame at each receiver. The module itself must
  # not choose its users' allocator.
  find_library(ANYPATH_MIMALLOC mimalloc)
  if(ANYPATH_MIMALLOC)
    target_link_libraries(anypath-sim "${ANYPATH_MIMALLOC}")
  endif()
endif()

if(NOT ANYPATH_EXAMPLES)
  return()
endif()

# What is in Rust calls anypath, so it must come before it on the linker's command line.
foreach(part rule protocol)
  string(TOUPPER ANYPATH_EXAMPLE_${part} archive)
  add_library(anypath_example_${part} STATIC IMPORTED GLOBAL)
  add_dependencies(anypath_example_${part} anypath_cargo)
  set_target_properties(anypath_example_${part} PROPERTIES IMPORTED_LOCATION "${${archive}}"
    INTERFACE_LINK_LIBRARIES $<IF:$<BOOL:${ANYPATH_IN_CONTRIB}>,${libanypath},anypath::core>)
endforeach()

anypath_script(anypath-minimal anypath-minimal.cc)
anypath_script(anypath-compare anypath-compare.cc compare/paths.cc compare/radios.cc
               compare/routing.cc compare/scenario.cc compare/simulate.cc compare/totals.cc
               compare/traffic.cc)
anypath_script(anypath-multicast anypath-multicast.cc)
anypath_script(anypath-own-rule own-rule/simulation.cc own-rule/strongest.c)
anypath_script(anypath-own-protocol own-protocol/simulation.cc)
foreach(part rule protocol)
  if(TARGET anypath-own-${part})
    target_link_libraries(anypath-own-${part} anypath_example_${part})
  endif()
endforeach()

if(NOT ANYPATH_IN_CONTRIB)
  add_subdirectory(library)
endif()

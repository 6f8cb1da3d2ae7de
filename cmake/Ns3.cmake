# anypath_find_ns3(PREFIX...) finds ns-3, for our own build and for an installation alike.
#
# It defines the target anypath_ns3_libraries and sets ANYPATH_NS3_ROOT, ANYPATH_NS3_VERSION and
# ANYPATH_NS3_BUILD, the file name that tells one build of ns-3 from another. Or else it says why
# not in ANYPATH_NS3_FAULT.
#
# It looks for the headers and libraries themselves, because ns-3's CMake and pkg-config files are
# absent from a build folder, unusable in the wheel, and name their targets differently by version.

function(anypath_find_ns3)
  set(root "")
  foreach(given IN LISTS ARGN)
    foreach(prefix "${given}" "${given}/build")
      file(GLOB cores "${prefix}/lib*/libns3*-core*.so"
           "${prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE}/libns3*-core*.so")
      list(FILTER cores EXCLUDE REGEX "-core-test[^/]*$")
      if(NOT root AND cores AND EXISTS "${prefix}/include/ns3/simulator.h")
        list(GET cores 0 core)
        set(root "${prefix}")
      endif()
    endforeach()
  endforeach()
  if(NOT root)
    list(JOIN ARGN ", " places)
    set(ANYPATH_NS3_FAULT "ns-3 was not found in ${places}" PARENT_SCOPE)
    return()
  endif()

  set(found "")
  foreach(module core network internet wifi mobility propagation spectrum antenna energy stats
          traffic-control applications internet-apps aodv olsr flow-monitor csma point-to-point)
    string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" file "${core}")
    if(EXISTS "${file}")
      list(APPEND found "${file}")
    elseif(module MATCHES "^(internet|wifi)$")
      set(ANYPATH_NS3_FAULT "The ns-3 in ${root} lacks the ${module} module" PARENT_SCOPE)
      return()
    endif()
  endforeach()

  file(REAL_PATH "${core}" build)
  get_filename_component(build "${build}" NAME)
  if(build MATCHES "^libns(3\\.[0-9]+)")
    set(version ${CMAKE_MATCH_1})
  elseif(build MATCHES "\\.so\\.([0-9]+)$")
    set(version 3.${CMAKE_MATCH_1})
  else()
    set(version 3-dev)
  endif()

  # 3.37's headers fail under C++20, and later ones need it.
  if(version STREQUAL 3-dev OR version VERSION_GREATER_EQUAL 3.46)
    set(standard 23)
  elseif(version VERSION_GREATER_EQUAL 3.41)
    set(standard 20)
  else()
    set(standard 17)
  endif()

  # Class layouts depend on logging, which only the release and optimized profiles turn off.
  set(definitions NS3_LOG_ENABLE NS3_ASSERT_ENABLE)
  if(core MATCHES "-(release|optimized)\\.so$")
    set(definitions "")
  endif()

  if(NOT TARGET anypath_ns3_libraries)
    add_library(anypath_ns3_libraries INTERFACE IMPORTED GLOBAL)
  endif()
  set_target_properties(anypath_ns3_libraries PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "${root}/include"
    INTERFACE_COMPILE_DEFINITIONS "${definitions}"
    INTERFACE_COMPILE_FEATURES cxx_std_${standard}
    # Scripts name types by string, so a library must be linked even if no symbol refers to it.
    INTERFACE_LINK_LIBRARIES "-Wl,--push-state,--no-as-needed;${found};-Wl,--pop-state")

  set(ANYPATH_NS3_ROOT "${root}" PARENT_SCOPE)
  set(ANYPATH_NS3_VERSION "${version}" PARENT_SCOPE)
  set(ANYPATH_NS3_BUILD "${build}" PARENT_SCOPE)
  set(ANYPATH_NS3_FAULT "" PARENT_SCOPE)
endfunction()

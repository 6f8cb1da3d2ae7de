# Builds the Rust static library and the command with cargo, and defines anypath::core.

find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)
find_package(Threads REQUIRED)

set(ANYPATH_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(ANYPATH_CARGO_PROFILE release CACHE STRING "The cargo profile: release or dev")
string(REGEX REPLACE "^dev$" debug profile_folder "${ANYPATH_CARGO_PROFILE}")

set(ANYPATH_BRIDGE_HEADERS "${ANYPATH_CARGO_DIR}/include")
set(ANYPATH_CORE_LIBRARY "${ANYPATH_CARGO_DIR}/${profile_folder}/libanypath_core.a")
file(MAKE_DIRECTORY "${ANYPATH_BRIDGE_HEADERS}")

set(cargo_build
    "${CMAKE_COMMAND}" -E env "ANYPATH_HEADER_DIR=${ANYPATH_BRIDGE_HEADERS}" "${CARGO}" build
    --locked --profile ${ANYPATH_CARGO_PROFILE} --target-dir "${ANYPATH_CARGO_DIR}"
    --manifest-path "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml")

# Always run: cargo itself knows what is up to date.
add_custom_target(anypath_cargo
  COMMAND ${cargo_build} --package anypath-bindings
  BYPRODUCTS "${ANYPATH_CORE_LIBRARY}" "${ANYPATH_BRIDGE_HEADERS}/anypath-bridge.h"
             "${ANYPATH_BRIDGE_HEADERS}/anypath-statistics.h"
  USES_TERMINAL VERBATIM)

add_custom_target(anypath_command ALL
  COMMAND ${cargo_build} --package anypath-cli
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${ANYPATH_CARGO_DIR}/${profile_folder}/anypath"
          "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/anypath"
  USES_TERMINAL VERBATIM)

add_library(anypath::core STATIC IMPORTED GLOBAL)
add_dependencies(anypath::core anypath_cargo)
set_target_properties(anypath::core PROPERTIES
  IMPORTED_LOCATION "${ANYPATH_CORE_LIBRARY}"
  INTERFACE_INCLUDE_DIRECTORIES "${ANYPATH_BRIDGE_HEADERS}"
  INTERFACE_LINK_LIBRARIES "Threads::Threads;${CMAKE_DL_LIBS};m")

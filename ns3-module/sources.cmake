# The module's files, for a build on its own and as ns-3's contrib/anypath alike.

set(ANYPATH_NS3_SOURCES
    helper/anypath-helper.cc
    helper/anypath-mac-helper.cc
    helper/anypath-radio-helper.cc
    helper/anypath-statistics-helper.cc
    model/anypath-attributes.cc
    model/anypath-backlog.cc
    model/anypath-block-ack.cc
    model/anypath-cck-odds.cc
    model/anypath-channel.cc
    model/anypath-copies.cc
    model/anypath-deafness.cc
    model/anypath-dsss.cc
    model/anypath-engine-actions.cc
    model/anypath-engine-groups.cc
    model/anypath-engine-links.cc
    model/anypath-engine-mac.cc
    model/anypath-engine.cc
    model/anypath-header.cc
    model/anypath-instants.cc
    model/anypath-ip-routes.cc
    model/anypath-island.cc
    model/anypath-mac.cc
    model/anypath-originals.cc
    model/anypath-protocols.cc
    model/anypath-radios.cc
    model/anypath-rates.cc
    model/anypath-routing-protocol.cc
    model/anypath-signals.cc
    model/anypath-sniffer.cc
    model/anypath-stranded.cc
    model/anypath-tags.cc
    model/anypath-tunnel.cc
    model/anypath-types.cc
    model/anypath-wifi-channel.cc
    model/anypath-wifi-phy.cc
    model/anypath-world.cc)

set(ANYPATH_NS3_HEADERS
    helper/anypath-helper.h
    helper/anypath-mac-helper.h
    helper/anypath-radio-helper.h
    helper/anypath-statistics-helper.h
    model/anypath-compat.h
    model/anypath-header.h
    model/anypath-protocols.h
    model/anypath-routing-protocol.h)

set(ANYPATH_NS3_TESTS
    test/anypath-channel-test-suite.cc
    test/anypath-coded-test-suite.cc
    test/anypath-drop-in-test-suite.cc
    test/anypath-gateway-test-suite.cc
    test/anypath-load-test-suite.cc
    test/anypath-mac-test-suite.cc
    test/anypath-multicast-test-suite.cc
    test/anypath-own-test-suite.cc
    test/anypath-slots-test-suite.cc
    test/anypath-teardown-test-suite.cc
    test/anypath-test-network.cc
    test/anypath-tools-test-suite.cc
    test/anypath-unicast-test-suite.cc
    ../examples/compare/paths.cc
    ../examples/compare/radios.cc
    ../examples/compare/routing.cc
    ../examples/compare/scenario.cc
    ../examples/compare/simulate.cc
    ../examples/compare/totals.cc
    ../examples/compare/traffic.cc)

foreach(list SOURCES HEADERS TESTS)
  list(TRANSFORM ANYPATH_NS3_${list} PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
endforeach()

#pragma once

#include "mayday/conformance/run/recorder.hpp"

namespace mayday::conformance {

/// A pcap file of raw IP packets. Addresses, payloads and times are as recorded; the packets around them are made up.
std::string pcap_of(const Traffic& traffic);

/// Wireshark's options, each after a space, for taking the product's ports for what was spoken on them. It goes by port
/// first, and has other protocols at many of those that a lab uses.
std::string dissector_options(const Traffic& traffic);

}  // namespace mayday::conformance

#include "mayday/conformance/cli/commands.hpp"

#include <iostream>

#include "mayday/conformance/adapter/adapter_server.hpp"
#include "mayday/conformance/drivers/reference_product.hpp"
#include "mayday/conformance/explain/explain.hpp"
#include "mayday/conformance/net/serve.hpp"
#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/support/files.hpp"
#include "mayday/conformance/support/installation.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/saved_text.hpp"
#include "mayday/reference/registry.hpp"

namespace mayday::cli {

using namespace conformance;

int complain(const Error& error, int status) {
  std::cerr << "mayday: " << escape_invisible(error.message) << '\n';
  return status;
}

int print(std::string_view text, int status) {
  return std::cout << text << std::flush ? status : complain({"cannot write to standard output"});
}

int serve(const ServeArguments& arguments) {
  const auto type = find_role_type(arguments.role);
  if (!type) return complain(type.error());
  const auto config = read_json_file(arguments.config);
  if (!config) return complain(config.error());
  Surroundings surroundings{system_entropy(), std::chrono::floor<Time>(std::chrono::system_clock::now()),
                            reader_beside(arguments.config)};
  if (arguments.now) surroundings.epoch = std::chrono::sys_seconds(std::chrono::seconds(*arguments.now));
  const auto role = (*type)->make(*config, surroundings);
  if (!role) return complain(role.error());
  ServeOptions options{.verbose = arguments.verbose};
  if (!arguments.control.empty()) {
    const auto address = parse_address(arguments.control);
    if (!address) return complain({"--control: " + address.error().message});
    options.control = *address;
  }
  const auto failure = conformance::serve(**role, options, std::cout, std::cerr);
  return failure ? complain(*failure) : 0;
}

int adapter() {
  std::ios::sync_with_stdio(false);
  ReferenceProduct product;
  AdapterServer(product).serve(std::cin, std::cout);
  return 0;
}

int decode(const std::string& codec, const std::string& path) {
  const auto found = find_codec(codec);
  if (!found) return complain(found.error());
  const auto text = read_text_file(path);
  // An error with a place is about what the file holds; any other is about getting at it.
  if (!text) return complain(text.error(), text.error().offset ? failed : could_not_run);
  const auto bytes = (*found)->restore(*text);
  const auto decoded = (*found)->decode(bytes);
  if (!decoded) return complain({describe(decoded.error(), display_name(path), bytes)}, failed);
  return print(escape_invisible(pretty(*decoded)));
}

int explain(const std::string& id, const std::vector<std::string>& vectors) {
  const auto suite = load_suite(shipped_vectors(), vectors);
  if (!suite) return complain(suite.error());
  const auto text = conformance::explain(id, *suite);
  return text ? print(*text) : complain(text.error());
}

}  // namespace mayday::cli

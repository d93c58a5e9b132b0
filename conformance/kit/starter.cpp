#include "mayday/conformance/kit/starter.hpp"

#include <set>

#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include "mayday/conformance/drivers/driver.hpp"
#include "mayday/conformance/supl/steps.hpp"
#include "mayday/conformance/support/wrap.hpp"
#include "mayday/reference/base/json_text.hpp"
#include "mayday/reference/base/text.hpp"

namespace mayday::conformance {
namespace {

/// How many of a role's vectors turn on each thing that a target declares.
struct Census {
  std::vector<const Vector*> vectors;
  std::map<std::string, std::size_t> profiles, readings, capabilities;

  Census(const Suite& suite, const std::string& role) {
    for (const auto& vector : suite.vectors) {
      const auto* const scenario = vector.scenario();
      if (scenario == nullptr || scenario->role != role) continue;
      vectors.push_back(&vector);
      ++profiles[scenario->profile];
      for (const auto& entry : scenario->readings) ++readings[entry.first];
      for (const auto& need : std::set(scenario->needs.begin(), scenario->needs.end())) ++capabilities[need];
    }
  }
};

std::string remark(std::string_view text, std::size_t indent = 2) {
  return wrap(text, std::string(indent, ' ') + "// ", 116);
}

std::string vector_count(std::size_t count) { return fmt::format("{} vector{}", count, count == 1 ? "" : "s"); }

class TargetWriter {
 public:
  TargetWriter(const Suite& suite, const Census& census, const Scenario& scenario)
      : library_(suite.library), census_(census), scenario_(scenario) {}

  [[nodiscard]] std::string text() const {
    return remark(fmt::format("A product in the role {}. Put in your addresses, say what the product does, and try the "
                              "file with \"mayday preflight\". docs/targets.md explains each key. A vector that needs "
                              "what this file does not declare is skipped.",
                              scenario_.role),
                  0) +
           fmt::format("{{\n  \"format\": 1,\n  \"name\": \"my {0}\",\n  \"role\": \"{0}\",\n", scenario_.role) +
           product() + peers() + profiles() + readings() + capabilities() + timing() + commands() + "}\n";
  }

 private:
  [[nodiscard]] bool is_in_profile(const std::string& profile, const Address& address) const {
    return boost::json::serialize(*library_.profiles.at(profile).value()).find(address.text()) != std::string::npos;
  }

  [[nodiscard]] bool is_named_by_a_vector(const std::string& name) const {
    return std::ranges::any_of(census_.vectors, [&](const Vector* vector) {
      return vector->scenario()->profile == scenario_.profile &&
             boost::json::serialize(*vector->source.value()).find(name) != std::string::npos;
    });
  }

  [[nodiscard]] std::string product() const {
    auto text = "\n" + remark("Where it listens. Add any other address that it sends from, under a name of your own.") +
                "  \"product\": {\n";
    for (const auto& [name, address] : scenario_.cast.product) {
      const bool used =
          name == scenario_.role || is_in_profile(scenario_.profile, address) || is_named_by_a_vector(name);
      text += fmt::format("    {}\"{}\": \"{}\",{}\n", used ? "" : "// ", name, address.text(),
                          used ? "" : "  // for other profiles");
    }
    return text + "  },\n";
  }

  [[nodiscard]] std::string peers() const {
    auto text = "\n" +
                remark(
                    "The addresses of this machine at which mayday plays the product's neighbours. Port 0 is a fresh "
                    "port for each vector. Peers whose IP addresses differ here have to differ in your file too.") +
                "  \"peers\": {\n";
    for (auto [name, address] : scenario_.cast.peers) {
      const auto names_it = [this, &known = address](const auto& entry) { return is_in_profile(entry.first, known); };
      const bool configured = is_in_profile(scenario_.profile, address);
      if (!is_supl_role(scenario_.role) && std::ranges::none_of(census_.profiles, names_it)) address.port = 0;
      text += fmt::format("    \"{}\": \"{}\",{}\n", name, address.text(),
                          configured ? "  // set the product up with this address" : "");
    }
    return text + "  },\n";
  }

  [[nodiscard]] std::string profiles() const {
    auto text = "\n" +
                remark(
                    "How the product is set up; each profile is a file in vectors/profiles. Name one, or several if "
                    "there is a \"launch\" or \"reconfigure\" command below.") +
                "  \"profiles\": [\n";
    for (const auto& [name, count] : census_.profiles) {
      text +=
          remark(fmt::format("{} ({})", library_.profiles.at(name)["description"].string(""), vector_count(count)), 4);
      text += fmt::format("    {}\"{}\",\n\n", name == scenario_.profile ? "" : "// ", name);
    }
    text.pop_back();
    return text + "  ],\n";
  }

  [[nodiscard]] std::string readings() const {
    auto text = "\n" +
                remark(census_.readings.empty() ? "No vector for this role turns on a reading of the standard."
                                                : "Where the standard leaves a choice. Take the // from the "
                                                  "setting, and give it the value that fits the product.") +
                "  \"readings\": {\n";
    for (const auto& [name, count] : census_.readings) {
      const auto& reading = *spec::find_reading(name);
      text += remark(
          fmt::format("{} ({}; {})", reading.question, spec::cite_clause(reading.clause), vector_count(count)), 4);
      for (const auto& value : reading.values)
        text += wrap(fmt::format("{}: {}", value.name, value.text), "    //   ", 116);
      text += fmt::format("    // \"{}\": \"{}\",\n\n", name, reading.values.at(reading.default_value).name);
    }
    if (!census_.readings.empty()) text.pop_back();
    return text + "  },\n";
  }

  [[nodiscard]] std::string capabilities() const {
    auto text = "\n" +
                remark(
                    "What the product does beyond the clauses. Take the // from those that it has. docs/vectors.md "
                    "defines them, or points to the page that does.") +
                "  \"capabilities\": [\n";
    for (const auto& [name, count] : census_.capabilities)
      text += fmt::format("    // \"{}\",  // {}\n", name, vector_count(count));
    return text + "  ],\n";
  }

  [[nodiscard]] std::string timing() const {
    const Timing usual;
    std::string text = "\n";
    if (!is_supl_role(scenario_.role)) {
      text += remark("What peers may send requests over; the first is the usual one.") +
              "  \"transports\": [\"udp\", \"tcp\"],\n" + remark("The product's SIP timers.") +
              fmt::format("  \"t1_ms\": {}, \"t2_ms\": {}, \"t4_ms\": {},\n", usual.t1.count(), usual.t2.count(),
                          usual.t4.count());
    }
    return text + remark("How long to wait for an expected message, and to watch for a forbidden one.") +
           fmt::format("  \"patience_ms\": {}, \"quiet_ms\": {},\n", usual.patience.count(), usual.quiet.count()) +
           remark("Vectors that may wait longer are skipped. This makes a first run quick; 700 lets all of them run.") +
           "  \"max_wait_s\": 5,\n";
  }

  [[nodiscard]] std::string commands() const {
    return "\n" + remark("A UDP address at which the product takes stimuli, for the vectors that have them.") +
           "  // \"control\": \"127.0.0.1:5061\",\n" +
           remark(
               "One of these lets mayday set the product up for each profile and reading: a command that starts it "
               "for each vector, or one that changes its configuration.") +
           fmt::format(R"(  // "launch": "exec mayday serve {} --config \"$MAYDAY_CONFIG\"",)", scenario_.role) +
           "\n  // \"reconfigure\": \"./reconfigure.sh\",\n";
  }

  const Library& library_;
  const Census& census_;
  const Scenario& scenario_;
};

template <class Map>
Error no_such(std::string_view what, const std::string& name, const Map& known) {
  std::vector<std::string_view> names;
  names.reserve(known.size());
  for (const auto& entry : known) names.emplace_back(entry.first);
  return {fmt::format("there is no {} \"{}\"{}; there are: {}", what, printable(name), suggestion(name, names),
                      fmt::join(names, ", "))};
}

}  // namespace

Result<Starter> make_starter(const Suite& suite, const std::string& role, const std::string& profile) {
  const Census census(suite, role);
  if (census.vectors.empty()) return no_such("role", role, suite.library.casts);
  if (!profile.empty() && !census.profiles.contains(profile))
    return no_such(role + " profile", profile, census.profiles);
  const auto commonest = std::ranges::max_element(census.profiles, {}, [](const auto& entry) { return entry.second; });
  const auto& chosen = profile.empty() ? commonest->first : profile;
  const auto& profile_file = suite.library.profiles.at(chosen);
  const Scenario scenario{role, chosen, profile_file, profile_file["no settings"], suite.library.casts.at(role)};
  return Starter{chosen, TargetWriter(suite, census, scenario).text(),
                 pretty(Declaration().configuration_for(scenario))};
}

}  // namespace mayday::conformance

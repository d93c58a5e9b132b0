#include "mayday/conformance/report/site/pages.hpp"

#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "mayday/conformance/report/output_folder.hpp"
#include "mayday/conformance/run/inert.hpp"
#include "mayday/conformance/support/installation.hpp"

namespace mayday::conformance::site {
namespace {

Html navigation() {
  const auto search = element(
      "input",
      {{"type", "search"}, {"name", "q"}, {"id", "search"}, {"aria-label", "Search"}, {"placeholder", "Search"}}, {});
  return element("nav", link_to("index.html", element("strong", "mayday specification")) +
                            link_to("readings.html", "Readings") + link_to("findings.html", "Findings") +
                            link_to("models.html", "Models") +
                            element("form", {{"action", "index.html"}, {"role", "search"}}, search));
}

}  // namespace

void Site::add_page(const std::string& address, std::string_view title, const Html& content,
                    const boost::json::object& data) {
  files[address] = html_document(
      fmt::format("{} - mayday", title), "form-action 'self'; style-src 'self'; script-src 'self'",
      element("link", {{"rel", "stylesheet"}, {"href", "style.css"}}, {}),
      navigation() + element("main", element("h1", title) + content) +
          element("footer", fmt::format("mayday {}. The statements are paraphrases; the standards "
                                        "themselves are normative.",
                                        version())) +
          data_island("data", boost::json::serialize(data)) + element("script", {{"src", "script.js"}}, {}));
}

void Site::add_entry(std::string_view kind, const std::string& address, std::string_view title, std::string_view text) {
  entries.push_back(boost::json::object{{"kind", kind}, {"address", address}, {"title", title}, {"text", inert(text)}});
}

std::string clause_page(std::string_view clause) { return fmt::format("clause-{}.html", file_name_for(clause)); }
std::string folder_page(std::string_view folder) { return fmt::format("vectors-{}.html", file_name_for(folder)); }
std::string code_page(std::string_view file) { return fmt::format("code-{}.html", file_name_for(file)); }
std::string machine_page(std::string_view name) { return fmt::format("machine-{}.html", name); }

std::string address_of(const spec::Requirement& requirement) {
  return fmt::format("{}#{}", clause_page(requirement.clause()), requirement.id);
}
std::string address_of(const Vector& vector) { return fmt::format("{}#{}", folder_page(folder_of(vector)), vector.id); }
std::string address_of(const spec::Reading& reading) { return fmt::format("readings.html#{}", reading.name); }
std::string address_of(const spec::Finding& finding) { return fmt::format("findings.html#{}", finding.id); }
std::string address_of(const ModelProperty& property) { return fmt::format("models.html#{}", property.id); }

std::string_view folder_of(const Vector& vector) { return std::string_view(vector.id).substr(0, vector.id.rfind('/')); }

Html cite(std::string_view clause) {
  const bool has_page = std::ranges::count(spec::requirements(), clause, &spec::Requirement::clause) > 0;
  return has_page ? link_to(clause_page(clause), spec::cite_clause(clause)) : Html(spec::cite_clause(clause));
}

Html requirement_links(const std::vector<spec::Req>& handles) {
  Html links;
  for (const auto handle : handles) {
    const auto& requirement = spec::requirement(handle);
    links += Html(links.empty() ? "" : ", ") + link_to(address_of(requirement), element("code", requirement.id));
  }
  return links;
}

Html vector_item(const Vector& vector) {
  return element(
      "li", link_to(address_of(vector), element("code", vector.id)) + " " + element("span.quiet", inert(vector.why)));
}

Html fact(std::string_view term, const Html& description) {
  return description.empty() ? Html() : element("dt", term) + element("dd", description);
}

Html list_of(const Html& items) { return items.empty() ? Html() : element("ul.plain", items); }

}  // namespace mayday::conformance::site

#pragma once

#include <boost/json/value.hpp>

#include "mayday/conformance/report/html.hpp"
#include "mayday/conformance/vectors/suite.hpp"
#include "mayday/statemachines/catalogue.hpp"

// What the pages of the specification have in common. They are all in one folder.
namespace mayday::conformance::site {

/// A property of a model.
struct ModelProperty {
  std::string id;  ///< "model/property".
  std::string text;
  std::vector<spec::Req> requirements;
};

class Site {
 public:
  explicit Site(const Suite& shown) : suite(shown) {}

  /// `address` is the file's name. `data` is for the page's script.
  void add_page(const std::string& address, std::string_view title, const Html& content,
                const boost::json::object& data = {});
  /// Lets the search find something.
  void add_entry(std::string_view kind, const std::string& address, std::string_view title, std::string_view text);

  const Suite& suite;
  std::vector<ModelProperty> properties;
  boost::json::array entries;
  std::map<std::string, std::string> files;
};

// The addresses of things.
std::string clause_page(std::string_view clause);
std::string folder_page(std::string_view folder);
std::string code_page(std::string_view file);
std::string machine_page(std::string_view name);
std::string address_of(const spec::Requirement& requirement);
std::string address_of(const Vector& vector);
std::string address_of(const spec::Reading& reading);
std::string address_of(const spec::Finding& finding);
std::string address_of(const ModelProperty& property);

/// A vector's id up to its last slash.
std::string_view folder_of(const Vector& vector);
/// A link, if the clause has requirements; otherwise its name.
Html cite(std::string_view clause);
Html requirement_links(const std::vector<spec::Req>& handles);
Html vector_item(const Vector& vector);
/// A term and its description within a `dl`; nothing if that is empty.
Html fact(std::string_view term, const Html& description);
/// Nothing if there are no items.
Html list_of(const Html& items);

/// The lines around each place where the code names the requirement.
Html code_excerpts(const spec::Requirement& requirement);

void add_code_pages(Site& site);
void add_machine_pages(Site& site);
/// Also fills in the site's properties.
void add_models_page(Site& site);
void add_clause_pages(Site& site);
void add_vector_pages(Site& site);
void add_readings_page(Site& site);
void add_findings_page(Site& site);

}  // namespace mayday::conformance::site

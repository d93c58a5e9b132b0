"""Turns spec/<area>/*.json into C++.

generate.py catalogue DIR    a header of ids for each area, and the catalogue's data
generate.py sites FILE       where the code names each requirement
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any, Iterator

SPEC = Path(__file__).resolve().parent
Entry = dict[str, Any]

KEYS = {
    "requirements": ({"id", "role", "level", "basis", "text"}, {"excluded"}),
    "readings": ({"name", "clause", "question", "default", "values"}, set()),
    "findings": ({"id", "clauses", "title", "evidence", "proposal", "reproduce"}, {"reading"}),
    "equivalent_mutants": ({"ids", "why", "by_model"}, set()),
}
# In the order of their constants' numbers. A change to one area recompiles only the code of those after it.
AREAS = ["sip", "emergency", "ibcf", "priority", "supl", "first_to_answer", "relay"]
# Last segments of ids that cannot be C++ names as they stand.
KEYWORDS = {"private", "default", "delete", "register", "assert"}


def load(kind: str) -> list[Entry]:
    required, optional = KEYS[kind]
    entries = []
    for path in sorted(SPEC.glob(f"*/{kind}.json"), key=lambda found: AREAS.index(found.parent.name)):
        try:
            document = json.loads(path.read_text(encoding="utf-8"))
        except json.JSONDecodeError as error:
            sys.exit(f"{path}:{error.lineno}:{error.colno}: {error.msg}")
        for entry in document[kind]:
            if wrong := (required - entry.keys()) | (entry.keys() - required - optional):
                sys.exit(f"{path}: {entry.get('id', entry.get('name'))}: missing or unknown keys {sorted(wrong)}")
            entries.append({**entry, "area": path.parent.name.replace("_", "-")})
    for name, count in Counter(entry.get("id", entry.get("name")) for entry in entries).items():
        if count > 1 and name is not None:
            sys.exit(f"spec: {name} stands {count} times among the {kind}")
    return entries


def identifier(text: str, before_digit: str = "") -> str:
    name = re.sub(r"\W", "_", text)
    if name[0].isdigit():
        return before_digit + name
    return name + "_" if name in KEYWORDS else name


def constant(requirement_id: str) -> tuple[str, str]:
    """24.229/5.2.10.2/3B becomes ts24229_5_2_10_2::step_3B."""
    document, clause, item = requirement_id.split("/")
    scope = identifier(document.replace(".", "").lower() + "_" + clause.lower(), "ts")
    return scope, identifier(item, "status_" if re.fullmatch(r"\d{3}", item) else "step_")


def quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def views(texts: list[str]) -> str:
    return "{" + ", ".join(f"std::string_view({quote(text)})" for text in texts) + "}"


def ids_header(area: str, requirements: list[Entry], readings: list[Entry]) -> Iterator[str]:
    yield '#pragma once\n#include "mayday/spec/handles.hpp"'
    for index, requirement in enumerate(requirements):
        scope, name = constant(requirement["id"])
        if requirement["area"] == area:
            yield f"namespace mayday::req::{scope} {{ inline constexpr spec::Req {name}{{{index}}}; }}"
    for index, reading in enumerate(readings):
        for value_index, value in enumerate(reading["values"] if reading["area"] == area else []):
            yield (f"namespace mayday::reading::{identifier(reading['name'])} {{ inline constexpr spec::Choice "
                   f"{identifier(value, 'value_')}{{{index}, {value_index}}}; }}")


def catalogue_source(requirements: list[Entry], readings: list[Entry], findings: list[Entry]) -> Iterator[str]:
    yield '#include "mayday/spec/catalogue.hpp"\nnamespace mayday::spec {'
    yield "const std::vector<Requirement>& requirements() { static const std::vector<Requirement> all{"
    for index, r in enumerate(requirements):
        yield (f"{{Req{{{index}}}, {quote(r['id'])}, {quote(r['area'])}, {quote(r['role'])}, Level::{r['level']}, "
               f"Basis::{identifier(r['basis'])}, {quote(r['text'])}, {quote(r.get('excluded', ''))}}},")
    yield "}; return all; }\nconst std::vector<Reading>& readings() { static const std::vector<Reading> all{"
    for r in readings:
        values = ", ".join(f"{{{quote(name)}, {quote(text)}}}" for name, text in r["values"].items())
        yield (f"{{{quote(r['name'])}, {quote(r['area'])}, {quote(r['clause'])}, {quote(r['question'])}, "
               f"{list(r['values']).index(r['default'])}, {{{values}}}}},")
    yield "}; return all; }\nconst std::vector<Finding>& findings() { static const std::vector<Finding> all{"
    for f in findings:
        if "reading" in f and f["reading"] not in {r["name"] for r in readings}:
            sys.exit(f"spec: finding {f['id']} names the unknown reading {f['reading']}")
        yield (f"{{{quote(f['id'])}, {quote(f['area'])}, {views(f['clauses'])}, {quote(f['title'])}, "
               f"{quote(f['evidence'])}, {quote(f['proposal'])}, "
               f"{quote(f.get('reading', ''))}, {quote(f['reproduce'])}}},")
    yield "}; return all; }\nconst std::vector<EquivalentMutants>& equivalent_mutants() {"
    yield "static const std::vector<EquivalentMutants> all{"
    for e in load("equivalent_mutants"):
        yield f"{{{views(e['ids'])}, {quote(e['why'])}, {json.dumps(e['by_model'])}}},"
    yield "}; return all; }\n}"


def sites_source(requirements: list[Entry]) -> Iterator[str]:
    index = {constant(requirement["id"]): number for number, requirement in enumerate(requirements)}
    yield '#include "mayday/conformance/explain/sites.hpp"\nnamespace mayday::conformance {'
    yield "std::span<const CodeSite> code_sites() { static constexpr CodeSite all[]{"
    step_calls = []
    for layer in ("statemachines", "reference"):
        for path in sorted((SPEC.parent / layer).rglob("*.[ch]pp")):
            relative = path.relative_to(SPEC.parent)
            if {"test", "check"} & set(relative.parts):
                continue
            text = path.read_text(encoding="utf-8")
            aliases = dict(re.findall(r"namespace (\w+) = req::(\w+);", text))
            for number, line in enumerate(text.splitlines(), 1):
                if layer == "reference" and re.search(r"\bstep\(", line):
                    step_calls.append(f"{{{quote(relative.as_posix())}, {number}}},")
                for scope, name in dict.fromkeys(re.findall(r"(?=\b(\w+)::(\w+))", line)):
                    if (found := index.get((aliases.get(scope, scope), name))) is not None:
                        yield f"{{spec::Req{{{found}}}, {quote(relative.as_posix())}, {number}}},"
    yield "}; return all; }\nstd::span<const StepCall> step_calls() { static constexpr StepCall all[]{"
    yield from step_calls
    yield "}; return all; }\n}"


def write(path: Path, lines: Iterator[str]) -> None:
    """Leaves an unchanged file alone, so that nothing is rebuilt for it."""
    text = "// Generated by spec/generate.py.\n" + "\n".join(lines) + "\n"
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def main(what: str, destination: str) -> None:
    requirements = load("requirements")
    if what == "sites":
        write(Path(destination), sites_source(requirements))
        return
    readings = load("readings")
    for folder in dict.fromkeys(path.parent.name for path in SPEC.glob("*/*.json")):
        header = ids_header(folder.replace("_", "-"), requirements, readings)
        write(Path(destination, f"mayday/spec/ids/{folder}.hpp"), header)
    write(Path(destination, "catalogue_data.cpp"), catalogue_source(requirements, readings, load("findings")))


if __name__ == "__main__":
    main(*sys.argv[1:])

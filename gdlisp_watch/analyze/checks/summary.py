"""All that the checks need of a module, as text, so that they can run again without compiling it."""

from __future__ import annotations

from gdlisp_watch.analyze.checks.claims import Claims
from gdlisp_watch.analyze.likely.module_facts import ModuleFacts
from gdlisp_watch.analyze.likely.terms import Terms
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Summary
from gdlisp_watch.core.json_text import to_json


def summarize(module: TypedModule) -> Summary:
    terms = Terms(module)
    described = ModuleFacts(terms)
    facts, claims = described.facts(), Claims(terms, described)
    body = {"claims": claims.all(), "probed": claims.probed(), "places": _places(module)}
    return Summary(to_json(sorted(described.tags(facts))), to_json(facts), to_json(body))


def _places(module: TypedModule) -> dict[str, tuple[int, ...]]:
    main = next((each for each in module.definitions if isinstance(each, d.ClassDefinition) and each.main), None)
    if main is None:
        return {"": (1, 1, 1, 1)}
    methods = (member for member in main.body.members if isinstance(member, t.Method))
    return {"": (main.name_span or main.span)[1:5]} | {
        each.name: (each.name_span or each.span)[1:5] for each in methods
    }
